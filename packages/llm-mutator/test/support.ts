// A chat completions server on loopback, shaped after the API's reference, and a way to run the plugins against it.
import fs from 'node:fs';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { format } from 'node:util';
import type { FaultlineOptions, Logger, MutantSource, MutantSourceContext, ProposedMutant } from '@faultline/api';
import { SourceText } from '@faultline/plugin-kit';
import { onTestFinished } from 'vitest';
import { faultlinePlugins, type LlmOptions } from '../src/index.js';

export interface Request {
  url: string;
  headers: http.IncomingHttpHeaders;
  body: { messages: { role: string; content: string }[]; [field: string]: unknown };
  prompt: string;
}

export interface Reply {
  status?: number;
  headers?: Record<string, string>;
  body: unknown;
}

export type Model = (request: Request, index: number) => Reply | 'hang' | 'drop' | Promise<Reply>;

export function completion(content: unknown, fields: object = {}, finishReason = 'stop'): Reply {
  const choices = [{ index: 0, message: { role: 'assistant', content, refusal: null }, finish_reason: finishReason }];
  const usage = { prompt_tokens: 100, completion_tokens: 20, total_tokens: 120 };
  return { body: { id: 'chatcmpl-1', object: 'chat.completion', created: 1, model: 'm', choices, usage, ...fields } };
}

export function failure(status: number, error: object, headers?: Record<string, string>): Reply {
  return { status, headers, body: { error: { type: 'invalid_request_error', param: null, code: null, ...error } } };
}

/** A model that knows substitutes by the fragment that they replace. */
export function knowing(substitutes: Record<string, string[]>): (request: Request) => Reply {
  return ({ prompt }) => {
    const blocks = [...prompt.matchAll(/^(P\d+) `.*` was (?:`(.*)`|empty)$/gm)].flatMap(([, label, original = '']) =>
      (substitutes[original] ?? []).map((code) => `${label}\n\`\`\`js\n${code}\n\`\`\`\nUses ${code} instead.\n`),
    );
    return completion(blocks.join('\n') || 'None.');
  };
}

export async function startModel(
  model: Model,
): Promise<{ endpoint: string; requests: Request[]; stop(): Promise<void> }> {
  const requests: Request[] = [];
  const server = http.createServer(async (incoming, response) => {
    const body = JSON.parse(Buffer.concat(await incoming.toArray()).toString());
    const request = { url: incoming.url!, headers: incoming.headers, body, prompt: body.messages.at(-1).content };
    const reply = await model(request, requests.push(request) - 1);
    if (reply === 'hang') return;
    if (reply === 'drop') return void incoming.socket.destroy();
    response.writeHead(reply.status ?? 200, { 'content-type': 'application/json', ...reply.headers });
    response.end(typeof reply.body === 'string' ? reply.body : JSON.stringify(reply.body));
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const stop = () => new Promise<void>((resolve) => server.close(() => resolve()).closeAllConnections());
  onTestFinished(stop);
  return { endpoint: `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1/chat/completions`, requests, stop };
}

export class Project {
  readonly root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'faultline-llm-')));
  readonly log: string[] = [];

  constructor(public sources: Record<string, string>) {
    onTestFinished(() => fs.rmSync(this.root, { recursive: true, force: true }));
  }

  generate(llm: LlmOptions, context: Partial<MutantSourceContext> = {}): Promise<ProposedMutant[]> {
    return this.propose('llm', { llm: { model: 'm', requestsPerMinute: 0, ...llm } }, context);
  }

  async propose(name: string, options: object, context: Partial<MutantSourceContext> = {}): Promise<ProposedMutant[]> {
    const levels = ['debug', 'info', 'warn'].map((level) => [
      level,
      (...values: unknown[]) => this.log.push(`${level} ${format(...values)}`),
    ]);
    const { factory } = faultlinePlugins.find((plugin) => plugin.name === name) as unknown as {
      factory(options: FaultlineOptions, logger: Logger): MutantSource;
    };
    return factory({ root: this.root, ...options } as FaultlineOptions, Object.fromEntries(levels)).propose({
      files: Object.entries(this.sources).map(([name, content]) => ({ name, content })),
      builtInMutants: [],
      isWanted: () => true,
      signal: new AbortController().signal,
      ...context,
    });
  }

  get warnings(): string[] {
    return this.log.filter((line) => line.startsWith('warn ')).map((line) => line.slice('warn '.length));
  }

  /** The whole program that each mutant makes. */
  programs(mutants: ProposedMutant[]): string[] {
    return mutants.map((m) => new SourceText(this.sources[m.fileName]!).replace(m.location, m.replacement));
  }

  write(name: string, content: string | Buffer): void {
    fs.mkdirSync(path.dirname(path.join(this.root, name)), { recursive: true });
    fs.writeFileSync(path.join(this.root, name), content);
  }

  read(name: string): string {
    return fs.readFileSync(path.join(this.root, name), 'utf8');
  }

  recorded(name: string) {
    return JSON.parse(this.read(`reports/llm/recording/${name}.json`));
  }

  /** Every file under the root, by its name with forward slashes. */
  written(): Record<string, string> {
    const names = fs.readdirSync(this.root, { recursive: true }) as string[];
    const files = names.filter((name) => fs.statSync(path.join(this.root, name)).isFile());
    return Object.fromEntries(files.map((name) => [name.replaceAll('\\', '/'), this.read(name)]));
  }
}
