// Turns the project's Karma config into one for a server that waits for orders, with one browser and no reports.
import { format } from 'node:util';
import type { Logger } from '@faultline/api';
import { optionsError } from '@faultline/plugin-kit';
import type { Channel } from './channel.js';
import { adaptChromium } from './chromium.js';
import type { BrowserLauncher, Injector, KarmaConfig, KarmaServer } from './karma-types.js';

/** Our framework, middleware and launcher all go by this name. */
export const PLUGIN = 'faultline';
/** These choose browsers or spread the tests over several. */
const UNWANTED_FRAMEWORKS = ['parallel', 'detectBrowsers', 'sharding'];
const LEAST_CAPTURE_MS = 120_000;

interface LogEvent {
  level: { levelStr: string };
  data: unknown[];
}

export class TakeOver {
  /** Resolves when the files are preprocessed and served. */
  readonly server: Promise<KarmaServer>;
  /** What a builder that has started Karma has written to standard error. */
  builderOutput = '';
  #listening!: (server: KarmaServer) => void;
  readonly #errors: string[] = [];

  constructor(
    private readonly channel: Channel,
    private readonly log: Logger,
  ) {
    this.server = new Promise((resolve) => (this.#listening = resolve));
  }

  /** What must be in place before Karma finishes reading its config. */
  get settings(): object {
    const append = ({ level, data }: LogEvent): void => {
      const message = format(...data);
      if (level.levelStr === 'ERROR') this.#errors.push(withoutStack(message));
      this.log.debug('Karma: %s', message);
    };
    return {
      listenAddress: '127.0.0.1',
      hostname: 'localhost',
      port: 0,
      upstreamProxy: null,
      autoWatch: false,
      singleRun: false,
      detached: false,
      retryLimit: 0,
      reporters: [],
      browserConsoleLogOptions: null,
      colors: false,
      logLevel: this.log.isDebugEnabled() ? 'INFO' : 'ERROR',
      loggers: [{ type: { configure: () => append } }],
    };
  }

  /** What Karma has logged as errors, for a user who cannot see its log. */
  explain(what: string, cure = "Check Karma's config."): Error {
    const errors = new Set(this.#errors.filter((error) => !/(stdout|stderr): |^Error: Found \d+ load/.test(error)));
    return optionsError([`${what}.`, ...errors, cure].join('\n'));
  }

  /** Angular's webpack builder reports a failed compilation as a load error that names no plugin. */
  explainLoadErrors({ loadErrors }: KarmaServer): Error {
    return this.builderOutput && loadErrors.some(([kind]) => kind === undefined)
      ? optionsError(`ng test could not compile the project:\n${this.builderOutput}\nCheck that it works by itself.`)
      : this.explain('Karma could not load its plugins');
  }

  apply(config: KarmaConfig): void {
    let browser = 'ChromeHeadless';
    const framework = (server: KarmaServer): void => {
      browser = config.browsers.find((name) => /headless/i.test(name)) ?? config.browsers[0] ?? browser;
      config.browsers = [];
      server.once('listening', () => this.#listening(server));
    };
    const middleware = (): unknown => this.channel.middleware(config.urlRoot);
    const launcher = (injector: Injector): BrowserLauncher => {
      const token = `launcher:${browser.includes('/') ? 'Script' : browser}`;
      const made = injector.createChild([{ name: ['value', browser] }], [token]).get<BrowserLauncher>(token);
      adaptChromium(made);
      return made;
    };
    config.plugins.push({
      [`framework:${PLUGIN}`]: ['factory', Object.assign(framework, { $inject: ['server'] })],
      [`middleware:${PLUGIN}`]: ['factory', Object.assign(middleware, { $inject: [] })],
      [`launcher:${PLUGIN}`]: ['factory', Object.assign(launcher, { $inject: ['injector'] })],
    });
    config.frameworks = [PLUGIN, ...config.frameworks.filter((name) => !UNWANTED_FRAMEWORKS.includes(name))];
    config.beforeMiddleware = [PLUGIN, ...(config.beforeMiddleware ?? [])];
    config.captureTimeout &&= Math.max(config.captureTimeout, LEAST_CAPTURE_MS);
    for (const [pattern, names] of Object.entries(config.preprocessors))
      config.preprocessors[pattern] = [names].flat().filter((name) => name !== 'coverage');
  }
}

export function withoutStack(message: string): string {
  return message.replace(/\n\s+at .*/g, '').trim();
}
