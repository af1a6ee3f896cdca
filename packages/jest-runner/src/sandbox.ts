// One test file's environment and module system. Jest sets them up as always and hands them to its `testRunner`,
// where they are held open. Nothing here relies on Jest's internals.
import bridge from './bridge.cjs';
import type { JestRun, Project } from './jest-run.js';
import { defaultOf, type Jests } from './jest-packages.js';

export type CircusListener = (event: Jests, state: Jests) => void;

export class Sandbox {
  environment: Jests;
  runtime: Jests;
  /** This sandbox's own view of the project's resolver. */
  readonly resolver: Jests;
  readonly config: Jests;
  /** Hears jest-circus's events, after the environment. */
  listener: CircusListener | undefined;
  hasOwnListener = false;

  readonly #globalConfig: Jests;
  #framework: Jests;
  #release = (): void => undefined;
  #ended: Promise<unknown> | undefined;
  /** Why the environment could not be torn down. */
  failure: unknown;

  constructor(
    private readonly jestRun: JestRun,
    private readonly project: Project,
    readonly testPath: string,
  ) {
    this.config = project.config;
    this.resolver = Object.create(project.resolver);
    // Nobody reads the console. Each worker would draw an order of its own.
    this.#globalConfig = { ...jestRun.globalConfig, silent: true, randomize: false, updateSnapshot: 'none' };
  }

  async open(): Promise<void> {
    const { jest } = this.jestRun;
    const config = { ...this.config, silent: true, setupFiles: [], testRunner: bridge.file };
    // Marking every global for deletion is slow, and only frees memory sooner.
    if (jest.major >= 30) config.testEnvironmentOptions = { globalsCleanup: 'off', ...config.testEnvironmentOptions };
    const test = { path: this.testPath, context: { ...this.project, config, resolver: this.resolver } };
    const runner = new (defaultOf(jest.load('jest-runner')))(this.#globalConfig, {});
    const watcher = { isInterrupted: (): boolean => false };
    await new Promise<void>((opened, reject) => {
      bridge.plugged = (_global: Jests, _config: Jests, environment: Jests, runtime: Jests): Promise<unknown> => {
        Object.assign(this, { environment, runtime });
        opened();
        return new Promise((resolve) => {
          this.#release = (): void => resolve(jest.load('@jest/test-result').createEmptyTestResult());
        });
      };
      const fail = (error: unknown): void => reject((this.failure = error));
      runner.on('test-file-failure', ([, error]: unknown[]) => fail(error));
      const callbacks = jest.major < 28 ? [undefined, undefined, undefined] : [];
      this.#ended = runner.runTests([test], watcher, ...callbacks, { serial: true }).catch(fail);
    });
    const transformer = await jest.load('@jest/transform').createScriptTransformer(config);
    this.#framework = await transformer.requireAndTranspileModule(this.config.testRunner);
    this.#listen();
  }

  /** Evaluates the set-up files and the test file, and runs the tests. Resolves with Jest's result for the file. */
  async run(): Promise<Jests> {
    const { config, runtime } = this;
    for (const file of config.setupFiles) {
      if (runtime.unstable_shouldLoadAsEsm(file)) await runtime.unstable_importModule(file);
      else {
        const exported = runtime.requireModule(file);
        if (typeof exported === 'function' && this.jestRun.jest.major >= 28) await exported();
      }
    }
    return this.#framework(this.#globalConfig, config, this.environment, runtime, this.testPath);
  }

  async close(): Promise<void> {
    this.#release();
    await this.#ended;
  }

  #listen(): void {
    const own = this.environment.handleTestEvent?.bind(this.environment);
    this.hasOwnListener = own !== undefined;
    this.environment.handleTestEvent = (event: Jests, state: Jests): unknown => {
      const handled = own?.(event, state);
      // Circus does not wait for the events that come while tests are being declared.
      if (!handled?.then || /^add_|_definition$/.test(event.name)) return this.listener?.(event, state);
      return handled.then(() => this.listener?.(event, state));
    };
  }
}
