// The options of the plugins that ask a language model. Asking it is in `chat.ts`, which takes longer to load.
export { llmOptionsSchema, type LlmOptions } from './options.js';
export { resolveSettings, type LiveSettings, type ReplaySettings, type Settings } from './settings.js';
