// Joins the options and the environment. A value that may hold a secret is never quoted in a message.
import path from 'node:path';
import type { FaultlineOptions } from '@faultline/api';
import { optionsError } from '../errors.js';
import { DEFAULTS, FALLBACKS, type LlmOptions } from './options.js';

type Environment = Record<string, string | undefined>;

export interface Endpoint {
  url: URL;
  /** The URL without its credentials and query: safe to show. */
  label: string;
  headers: Record<string, string>;
}

/** Paths are absolute. */
export interface LiveSettings extends Readonly<typeof DEFAULTS & typeof FALLBACKS> {
  recordingDir: string;
  endpoint: Endpoint;
  model: string;
  body: Record<string, unknown>;
  template?: string;
  systemPrompt?: string;
}

export interface ReplaySettings {
  recordingDir: string;
  replay: string;
  root: string;
}

export type Settings = LiveSettings | ReplaySettings;

export function resolveSettings({ root, llm }: FaultlineOptions, env: Environment): Settings {
  const given = Object.fromEntries(Object.entries(llm ?? {}).filter(([, value]) => value !== undefined)) as LlmOptions;
  const inRoot = (name: string): string => path.resolve(root, name);
  const replay = given.replay ?? env.FAULTLINE_LLM_REPLAY;
  if (replay) return { root, replay: inRoot(replay), recordingDir: inRoot(given.recordingDir ?? 'reports/llm/replay') };

  const endpoint = resolveEndpoint(given, env);
  const model = given.model || env.FAULTLINE_LLM_MODEL;
  if (!model) throw optionsError('The llm plugin needs a model. Set llm.model or FAULTLINE_LLM_MODEL.');
  const provider = objectIn(env, 'LLMORPHEUS_LLM_PROVIDER');
  return {
    ...DEFAULTS,
    ...given,
    endpoint,
    model,
    temperature: given.temperature ?? numberIn(env, 'FAULTLINE_LLM_TEMPERATURE', 0, false) ?? FALLBACKS.temperature,
    maxTokens: given.maxTokens ?? numberIn(env, 'FAULTLINE_LLM_MAX_TOKENS', 1, true) ?? FALLBACKS.maxTokens,
    tokenBudget: given.tokenBudget ?? numberIn(env, 'FAULTLINE_LLM_TOKEN_BUDGET', 0, true) ?? FALLBACKS.tokenBudget,
    body: { ...(provider && { provider }), ...given.body },
    template: given.template && inRoot(given.template),
    systemPrompt: given.systemPrompt && inRoot(given.systemPrompt),
    cacheDir: inRoot(given.cacheDir ?? DEFAULTS.cacheDir),
    recordingDir: inRoot(given.recordingDir ?? 'reports/llm/recording'),
  };
}

function resolveEndpoint(given: LlmOptions, env: Environment): Endpoint {
  const theirs = env.LLMORPHEUS_LLM_API_ENDPOINT;
  const text = given.endpoint || env.FAULTLINE_LLM_ENDPOINT || theirs;
  if (!text) {
    throw optionsError(
      'The llm plugin has no endpoint, and there is no default. Set llm.endpoint or FAULTLINE_LLM_ENDPOINT ' +
        'to the URL of a chat completions API, or llm.replay to the folder of a recording.',
    );
  }
  const url = URL.parse(text);
  if (!url || !['http:', 'https:'].includes(url.protocol)) {
    throw optionsError(
      'The llm endpoint is not an http or https URL. It should look like https://HOST/v1/chat/completions.',
    );
  }
  if (url.username || url.password) {
    throw optionsError('The llm endpoint has a user name or password in its URL. Send them in llm.headers instead.');
  }
  url.pathname = url.pathname.replace(/(\/v\d+)\/?$/, '$1/chat/completions');

  // A key that was set for LLMorpheus's endpoint must not go to another host.
  const sameHost = !theirs || URL.parse(theirs)?.origin === url.origin;
  const key = env.FAULTLINE_LLM_API_KEY?.trim();
  const headers = mergeHeaders({
    LLMORPHEUS_LLM_AUTH_HEADERS: sameHost ? objectIn(env, 'LLMORPHEUS_LLM_AUTH_HEADERS') : undefined,
    FAULTLINE_LLM_API_KEY: key ? { authorization: `Bearer ${key}` } : undefined,
    FAULTLINE_LLM_HEADERS: objectIn(env, 'FAULTLINE_LLM_HEADERS'),
    'llm.headers': given.headers,
  });
  return { url, label: url.origin + url.pathname, headers };
}

function mergeHeaders(sources: Record<string, object | undefined>): Record<string, string> {
  const headers = new Headers({ 'content-type': 'application/json' });
  for (const [source, fields] of Object.entries(sources)) {
    for (const [name, value] of Object.entries(fields ?? {})) {
      try {
        if (typeof value !== 'string') throw new TypeError();
        headers.set(name, value);
      } catch {
        throw optionsError(
          `${source} has a header that HTTP does not allow. Each value must be one line of ASCII text.`,
        );
      }
    }
  }
  return Object.fromEntries(headers);
}

function objectIn(env: Environment, name: string): object | undefined {
  if (!env[name]) return undefined;
  try {
    const value: unknown = JSON.parse(env[name]);
    if (value && typeof value === 'object' && !Array.isArray(value)) return value;
  } catch {
    // The parser's message would quote the text.
  }
  throw optionsError(`${name} is not a JSON object. It should look like {"name": "value"}.`);
}

function numberIn(env: Environment, name: string, least: number, whole: boolean): number | undefined {
  if (!env[name]?.trim()) return undefined;
  const value = Number(env[name]);
  if (value >= least && (whole ? Number.isInteger(value) : Number.isFinite(value))) return value;
  throw optionsError(`${name} is "${env[name]}", but must be a ${whole ? 'whole ' : ''}number of at least ${least}.`);
}
