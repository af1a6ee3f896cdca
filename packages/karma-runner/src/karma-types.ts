// The parts of Karma that the runner touches.
import type { EventEmitter } from 'node:events';

export interface KarmaConfig {
  set(settings: object): void;
  basePath: string;
  urlRoot: string;
  browsers: string[];
  frameworks: string[];
  plugins: unknown[];
  preprocessors: Record<string, string[] | string>;
  beforeMiddleware?: string[];
  middleware?: string[];
  proxies: object;
  captureTimeout: number;
  client: { useIframe?: boolean; runInParent?: boolean };
}

export interface KarmaFile {
  /** What its URL is made from. A preprocessor may have changed it. */
  path: string;
  originalPath?: string;
  content?: string | Buffer | null;
}

export type KarmaFiles = Record<'served' | 'included', KarmaFile[]>;

export interface BrowserLauncher {
  id: string;
  markCaptured(): void;
  _execCommand?(command: string | undefined, args: string[]): void;
}

export interface Injector {
  get<Value>(token: string): Value;
  createChild(modules: object[], renewed: string[]): Injector;
}

export interface KarmaServer extends EventEmitter {
  loadErrors: [kind?: string, name?: string][];
  start(): Promise<void>;
  get(token: 'config'): KarmaConfig;
  get(token: 'filesPromise'): PromiseLike<KarmaFiles>;
  get(token: 'launcher'): { launch(names: string[], concurrency: number): BrowserLauncher[] };
  /** Lets the plugins clean up, and ends the browser. */
  emitExitAsync(code: number): Promise<number>;
}

export interface KarmaModule {
  Server: new (config: KarmaConfig, done: () => void) => KarmaServer;
  config: { parseConfig(file: string | null, overrides: object, how: object): Promise<KarmaConfig> };
}
