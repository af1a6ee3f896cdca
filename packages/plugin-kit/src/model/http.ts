// One request to a chat completions endpoint, and what its response means.
import { send, whyNoResponse } from '../http.js';
import type { Endpoint } from './settings.js';
import { type Failure, readFailure } from './failure.js';
import { hideSecrets, quote } from './secrets.js';

export interface Usage {
  promptTokens: number;
  completionTokens: number;
}

export type Response =
  | { kind: 'reply'; text: string; isCutOff: boolean; usage?: Usage }
  | Failure
  | { kind: 'unreachable'; problem: string }
  /** The model may have worked, and charged for it. */
  | { kind: 'lost' | 'malformed'; problem: string };

/** Any field may be missing, or of another type. */
interface Body {
  choices?: { message?: { content?: unknown }; finish_reason?: unknown; error?: unknown }[];
  usage?: { prompt_tokens?: unknown; completion_tokens?: unknown; total_tokens?: unknown };
  error?: unknown;
}

const MAX_BODY_BYTES = 4 * 1024 * 1024;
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
    response = await send(endpoint.url, {
      method: 'POST',
      headers: endpoint.headers,
      body: JSON.stringify(body),
      signal: attempt.signal,
    });
    text = await readText(response);
  } catch (error) {
    signal.throwIfAborted();
    if (attempt.signal.aborted) return { kind: 'lost', problem: `no reply within ${timeoutMS} ms` };
    const cause = whyNoResponse(endpoint.url, error);
    const wasSent = response || (BROKEN_CONNECTION.test(cause.code ?? '') && cause.code !== 'UND_ERR_CONNECT_TIMEOUT');
    return { kind: wasSent ? 'lost' : 'unreachable', problem: quote(endpoint, cause.message) };
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', abort);
  }
  const parsed = parseBody(text);
  const choice = parsed.choices?.[0];
  const error = parsed.error || choice?.error || (choice?.finish_reason === 'error' && 'the model failed midway');
  return response.ok && !error ? readReply(endpoint, parsed) : readFailure(endpoint, response, error || parsed, text);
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
    // Some servers put an error in a list.
    return [JSON.parse(text)].flat()[0] ?? {};
  } catch {
    return {};
  }
}

function readReply(endpoint: Endpoint, { choices, usage }: Body): Response {
  const choice = choices?.[0];
  if (!choice?.message) return { kind: 'malformed', problem: 'the reply is no chat completion' };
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
