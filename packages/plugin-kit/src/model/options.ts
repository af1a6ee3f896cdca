// The options under `llm`, as a type and as a schema.

export interface LlmOptions {
  endpoint?: string;
  model?: string;
  headers?: Record<string, string>;
  temperature?: number;
  maxTokens?: number;
  body?: Record<string, unknown>;
  template?: string;
  systemPrompt?: string;
  positionsPerRequest?: number;
  concurrency?: number;
  requestsPerMinute?: number;
  timeoutMS?: number;
  attempts?: number;
  tokenBudget?: number;
  cache?: boolean;
  cacheDir?: string;
  recordingDir?: string;
  replay?: string;
}

export const DEFAULTS = {
  positionsPerRequest: 12,
  concurrency: 4,
  requestsPerMinute: 120,
  timeoutMS: 120_000,
  attempts: 4,
  cache: true,
  cacheDir: 'reports/llm/cache',
};

/** The schema does not fill these in, or it would hide the environment's values. */
export const FALLBACKS = { temperature: 0, maxTokens: 2048, tokenBudget: 1_000_000 };

const properties = {
  endpoint: {
    type: 'string',
    description:
      'The URL of an OpenAI-style chat completions endpoint. Otherwise FAULTLINE_LLM_ENDPOINT or LLMORPHEUS_LLM_API_ENDPOINT. There is no default.',
  },
  model: { type: 'string', description: "The model's name at the endpoint. Otherwise FAULTLINE_LLM_MODEL." },
  headers: {
    type: 'object',
    additionalProperties: { type: 'string' },
    description:
      'Request headers, added to those from FAULTLINE_LLM_API_KEY, FAULTLINE_LLM_HEADERS and LLMORPHEUS_LLM_AUTH_HEADERS. Keep keys in the environment.',
  },
  temperature: {
    type: 'number',
    minimum: 0,
    description: `The sampling temperature. Otherwise FAULTLINE_LLM_TEMPERATURE, or ${FALLBACKS.temperature}.`,
  },
  maxTokens: {
    type: 'integer',
    minimum: 1,
    description: `The most tokens in one reply. Otherwise FAULTLINE_LLM_MAX_TOKENS, or ${FALLBACKS.maxTokens}.`,
  },
  tokenBudget: {
    type: 'integer',
    minimum: 0,
    description: `The most tokens that one run may spend; 0 gives only the estimate and cached replies. Otherwise FAULTLINE_LLM_TOKEN_BUDGET, or ${FALLBACKS.tokenBudget}.`,
  },
  body: { type: 'object', description: 'More fields for the body of each request, such as `seed` or `provider`.' },
  template: { type: 'string', description: 'A file with the template of the prompt, in place of the built-in one.' },
  systemPrompt: { type: 'string', description: 'A file with the system prompt, in place of the built-in one.' },
  positionsPerRequest: {
    type: 'integer',
    minimum: 1,
    default: DEFAULTS.positionsPerRequest,
    description: 'The most positions that one request asks about.',
  },
  concurrency: {
    type: 'integer',
    minimum: 1,
    default: DEFAULTS.concurrency,
    description: 'The most requests under way at once.',
  },
  requestsPerMinute: {
    type: 'number',
    minimum: 0,
    default: DEFAULTS.requestsPerMinute,
    description: 'The rate limit, retries included; 0 for none.',
  },
  timeoutMS: {
    type: 'integer',
    minimum: 1,
    maximum: 300_000,
    default: DEFAULTS.timeoutMS,
    description: 'Milliseconds that one attempt may take.',
  },
  attempts: {
    type: 'integer',
    minimum: 1,
    default: DEFAULTS.attempts,
    description: 'How often a request is tried when the endpoint is busy, failing or silent.',
  },
  cache: { type: 'boolean', default: DEFAULTS.cache, description: 'Whether replies are kept on disk and used again.' },
  cacheDir: { type: 'string', default: DEFAULTS.cacheDir, description: 'The folder of the cache.' },
  recordingDir: {
    type: 'string',
    description:
      'Where the recording is written: by default reports/llm/recording, or reports/llm/replay for a replay.',
  },
  replay: {
    type: 'string',
    description:
      "The folder of a recording, Faultline's or LLMorpheus's, to take the replies from. No endpoint is needed. Otherwise FAULTLINE_LLM_REPLAY.",
  },
} satisfies Record<keyof LlmOptions, object>;

export const llmOptionsSchema: { type: 'object'; properties: { llm: object } } = {
  type: 'object',
  properties: {
    llm: {
      type: 'object',
      description: 'Options of the `llm` mutant source and the `llm` proposer.',
      additionalProperties: false,
      default: {},
      properties,
    },
  },
};
