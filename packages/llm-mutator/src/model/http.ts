// One request to a chat completions endpoint, and what its response means. Every text that comes back has had the
// request's secrets taken out, since a server may echo them.
import { messageOf, optionsError } from '@faultline/plugin-kit';
import type { Endpoint } from '../settings.js';
import { pauseAskedBy } from './pace.js';

export interface Usage {
  promptTokens: number;
  completionTokens: number;
}

export type Response =
  | { kind: 'reply'; text: string; isCutOff: boolean; usage?: Usage }
  /** The endpoint turned this request down; `param` is the field at fault, where it says so. */
  | { kind: 'rejected'; problem: string; param?: string }
  | { kind: 'busy' | 'unreachable'; problem: string; pauseMS?: number }
  /** The model may have worked, and charged for it. */
  | { kind: 'lost' | 'malformed'; problem: string };

/** Any field may be missing, or of another type. */
interface Body {
  choices?: { message?: { content?: unknown }; finish_reason?: unknown }[];
  usage?: { prompt_tokens?: unknown; completion_tokens?: unknown; total_tokens?: unknown };
  error?: { message?: unknown; code?: unknown; type?: unknown; param?: unknown };
}

const MAX_BODY_BYTES = 4 * 1024 * 1024;
const MAX_PAUSE_MS = 5 * 60_000;
const PUBLIC_FIELD = /^(?:content-type|accept|user-agent|http-referer|x-title|.*version)$/i;
/** Hiding a shorter value would damage the code in replies. */
const MIN_SECRET_LENGTH_IN_CODE = 8;
const BROKEN_CONNECTION = /^(?:ECONNRESET|EPIPE|UND_ERR_(?:SOCKET|\w+_TIMEOUT))$/;

/** Throws where no later request could succeed either. */
export async function post(
  endpoint: Endpoint,
  body: object,
  timeoutMS: number,
  signal: AbortSignal,
): Promise<Response> {
  const attempt = new AbortController();
  const abort = (): void => attempt.abort();
  const timer = setTimeout(abort, timeoutMS);
  signal.addEventListener('abort', abort);
  let response: globalThis.Response | undefined;
  let text: string;
  try {
    response = await fetch(endpoint.url, {
      method: 'POST',
      headers: endpoint.headers,
      body: JSON.stringify(body),
      redirect: 'manual',
      signal: attempt.signal,
    });
    text = await readText(response);
  } catch (error) {
    signal.throwIfAborted();
    if (attempt.signal.aborted) return { kind: 'lost', problem: `no reply within ${timeoutMS} ms` };
    const cause = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
    const wasSent = response || (BROKEN_CONNECTION.test(cause.code ?? '') && cause.code !== 'UND_ERR_CONNECT_TIMEOUT');
    return { kind: wasSent ? 'lost' : 'unreachable', problem: quote(endpoint, messageOf(cause) || cause.code) };
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', abort);
  }
  return response.ok ? readReply(endpoint, parseBody(text)) : readFailure(endpoint, response, text);
}

async function readText({ body }: globalThis.Response): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body ?? []) {
    if ((size += chunk.length) > MAX_BODY_BYTES) return '';
    chunks.push(chunk);
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}

function parseBody(text: string): Body {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}

function readReply(endpoint: Endpoint, { choices, usage, error }: Body): Response {
  const choice = choices?.[0];
  if (!choice?.message) {
    return { kind: 'malformed', problem: quote(endpoint, error?.message ?? 'the reply is no chat completion') };
  }
  const { content } = choice.message;
  const parts: unknown[] = Array.isArray(content) ? content.map((part) => part?.text) : [content];
  const text = hideSecrets(
    endpoint,
    parts.filter((part) => typeof part === 'string').join(''),
    MIN_SECRET_LENGTH_IN_CODE,
  );
  return { kind: 'reply', text, isCutOff: choice.finish_reason === 'length', usage: readUsage(usage) };
}

function readUsage(usage: Body['usage']): Usage | undefined {
  const isCount = (value: unknown): value is number => typeof value === 'number' && value >= 0;
  const { prompt_tokens: prompt, completion_tokens: completion, total_tokens: total } = usage ?? {};
  // No prompt is free: some servers send zeros in place of counts.
  if (!isCount(prompt) || !isCount(completion) || prompt === 0) return undefined;
  // Some count a model's reasoning only in the total.
  return { promptTokens: prompt, completionTokens: Math.max(completion, isCount(total) ? total - prompt : 0) };
}

function readFailure(endpoint: Endpoint, { status, headers }: globalThis.Response, text: string): Response {
  const { error } = parseBody(text);
  const problem = `HTTP ${status}: ${quote(endpoint, error?.message ?? text) || 'no reason given'}`;
  const stop = (what: string): Error => optionsError(`The llm endpoint ${endpoint.label} ${what}`);
  if (status === 401 || status === 403) {
    // Not the server's words, which tend to quote a part of the key.
    throw stop(
      `refused the key (HTTP ${status}). Check FAULTLINE_LLM_API_KEY, LLMORPHEUS_LLM_AUTH_HEADERS or llm.headers, ` +
        'and that the key may use this model.',
    );
  }
  if (status < 400) {
    throw stop(`redirects (HTTP ${status}). Source is sent only where you say: set llm.endpoint to the final URL.`);
  }
  if (status === 402 || [error?.code, error?.type].includes('insufficient_quota')) {
    throw stop(`says that the account has no credit left (${problem}). Add credit and run again.`);
  }
  if (status === 404 || status === 405) {
    throw stop(`does not know this path or model (${problem}). Check llm.endpoint and llm.model.`);
  }
  if (status < 500 && ![408, 409, 429].includes(status)) {
    return { kind: 'rejected', problem, param: typeof error?.param === 'string' ? error.param : undefined };
  }
  const pauseMS = pauseAskedBy(headers);
  if (pauseMS !== undefined && pauseMS > MAX_PAUSE_MS) {
    throw stop(`asks for a pause of ${Math.round(pauseMS / 60_000)} minutes (${problem}). Run again after that.`);
  }
  return { kind: 'busy', problem, pauseMS };
}

/** Another's words, made fit for one line of a log. */
function quote(endpoint: Endpoint, words: unknown): string {
  return hideSecrets(endpoint, String(words), 3)
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .slice(0, 300)
    .trim();
}

function hideSecrets({ headers, url }: Endpoint, text: string, minLength: number): string {
  return [...Object.entries(headers), ...url.searchParams]
    .filter(([name]) => !PUBLIC_FIELD.test(name))
    .map(([, value]) => value.replace(/^(?:Bearer|Basic|Token) +/i, ''))
    .filter((secret) => secret.length >= minLength)
    .flatMap((secret) => [secret, encodeURIComponent(secret)])
    .reduce((rest, secret) => rest.replaceAll(secret, '[hidden]'), text);
}
