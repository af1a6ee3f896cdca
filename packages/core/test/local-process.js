// Takes the place of `WorkerProcess`, and hosts its plugin in this process, so that a whole run takes milliseconds.
import { createPluginAt } from '../src/plugins/create-at.js';
import { creationContext } from '../src/project/creation-context.js';

export class WorkerDied extends Error {}

export class WorkerProcess {
  #plugin;
  #session;
  #methods;
  #isAlive = true;

  constructor({ getLogger }) {
    const start = async (address, options) => {
      this.#plugin = await createPluginAt(address, creationContext(options, getLogger));
      return this.#plugin.init();
    };
    this.#methods = {
      startRunner: start,
      listTestFiles: () => this.#plugin.listTestFiles(),
      runTrial: async (request, opening) => {
        if (opening) this.#session = await this.#plugin.open(opening.files, opening);
        const result = await this.#session.run(request);
        return { result, openMs: 0, isReused: false, hasGrown: false, residentBytes: 0 };
      },
      forget: async (files) => this.#plugin.forget?.(files) ?? false,
      startChecker: (...args) => start(...args).then(() => this.#plugin.scope?.() ?? 'all'),
      group: async (mutants) => mutants.map(({ id }) => [id]),
      check: (mutants) => this.#plugin.check(mutants),
    };
  }

  async call(method, ...args) {
    if (!this.#isAlive) throw new WorkerDied('The worker process was stopped.');
    return this.#methods[method](...args);
  }

  async dispose() {
    this.kill();
  }

  kill() {
    this.#isAlive = false;
  }
}
