// What an endpoint's error means. Servers that follow the same API agree on little about the form of one.
import { optionsError } from '../errors.js';
import type { Endpoint } from './settings.js';
import { pauseAskedBy } from './pace.js';
import { quote } from './secrets.js';

export type Failure =
  /** The endpoint turned this request down; `fields` are those that it may be objecting to. */
  | { kind: 'rejected'; problem: string; fields: string[] }
  /** Either the key may not use this model, or a filter has stopped this one prompt. */
  | { kind: 'forbidden'; problem: string }
  | { kind: 'busy'; problem: string; pauseMS?: number; isRateLimit: boolean };

interface Details {
  message?: unknown;
  code?: unknown;
  type?: unknown;
  param?: unknown;
}

const MAX_PAUSE_MS = 5 * 60_000;
/** Reasoning models take neither. */
const OPTIONAL_FIELDS = ['max_tokens', 'temperature'];
/** A server that finds a number too great does know its field. */
const TOO_GREAT = /too (?:large|long|many|high)|exceed|at most|less than|context (?:length|window)/i;
const STATUS_BY_NAME: [RegExp, number][] = [
  [/api_key|authentication/, 401],
  [/rate_limit/, 429],
  [/invalid_request|unsupported|context_length|content_filter/, 400],
];

/** `error` is the member of that name, or the whole body. Throws where no later request could succeed either. */
export function readFailure(endpoint: Endpoint, response: Response, error: unknown, text: string): Failure {
  const details: Details = typeof error === 'string' ? { message: error } : Object(error);
  const words = typeof details.message === 'string' ? details.message : text;
  const status = response.ok ? statusMeantBy(details) : response.status;
  const problem = `HTTP ${response.status}: ${quote(endpoint, words) || 'no reason given'}`;
  const stop = (what: string): Error => optionsError(`The llm endpoint ${endpoint.label} ${what}`);
  if (status === 401) throw keyRefused(endpoint, response.status);
  // Not the server's words, which tend to quote a part of the key.
  if (status === 403) return { kind: 'forbidden', problem: `HTTP ${response.status}: the request is forbidden` };
  if (status < 400) {
    throw stop(`redirects (HTTP ${status}). Source is sent only where you say: set llm.endpoint to the final URL.`);
  }
  if (status === 402 || [details.code, details.type].includes('insufficient_quota')) {
    throw stop(`says that the account has no credit left (${problem}). Add credit and run again.`);
  }
  if (status === 404 || status === 405) {
    throw stop(`does not know this path or model (${problem}). Check llm.endpoint and llm.model.`);
  }
  if (status < 500 && ![408, 409, 429].includes(status)) {
    const isBlamed = (field: string): boolean => details.param === field || words.includes(field);
    return { kind: 'rejected', problem, fields: TOO_GREAT.test(words) ? [] : OPTIONAL_FIELDS.filter(isBlamed) };
  }
  const pauseMS = pauseAskedBy(response.headers);
  if (pauseMS !== undefined && pauseMS > MAX_PAUSE_MS) {
    throw stop(`asks for a pause of ${Math.round(pauseMS / 60_000)} minutes (${problem}). Run again after that.`);
  }
  return { kind: 'busy', problem, pauseMS, isRateLimit: status === 429 };
}

export function keyRefused({ label }: Endpoint, status: number): Error {
  return optionsError(
    `The llm endpoint ${label} refused the key (HTTP ${status}). Check FAULTLINE_LLM_API_KEY, ` +
      'LLMORPHEUS_LLM_AUTH_HEADERS or llm.headers, and that the key may use this model.',
  );
}

/** A gateway that has sent its headers before the model fails can only put the error in the body. */
function statusMeantBy({ code, type }: Details): number {
  if (Number(code) >= 400 && Number(code) < 600) return Number(code);
  return STATUS_BY_NAME.find(([name]) => name.test(`${code} ${type}`))?.[1] ?? 500;
}
