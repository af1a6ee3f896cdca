export type { PluginAddress } from './create-at.js';
export type { Plugins } from './plugins.js';
