// Gives each trial an environment of jasmine-core with nothing declared in it, by whichever way the release offers.
import type { ProjectPackage } from '@faultline/plugin-kit';
import { GlobalState } from '@faultline/runtime';

/** A suite or, without `children`, a spec. */
export interface Declared {
  id: string;
  children?: Declared[];
  getFullName(): string;
}

export interface Result {
  id: string;
  status?: string;
  failedExpectations: { message: string; stack?: string }[];
}

export interface EnvSettings extends Record<string, unknown> {
  random?: boolean;
  seed?: string | number | null;
  specFilter?(spec: Declared): boolean;
}

export interface Env {
  configure(settings: EnvSettings): void;
  configuration(): EnvSettings;
  topSuite(): Required<Declared>;
  addReporter(reporter: Record<string, (result: Result) => void>): void;
  execute(): Promise<Result & { overallStatus: string; incompleteReason?: string }>;
}

interface Namespace {
  getEnv(options: object): Env;
}

/** Up to Jasmine 6. */
interface BootingCore {
  boot(anew: boolean): Namespace;
  core(core: BootingCore): Namespace;
  interface(jasmine: Namespace, env: Env): object;
}

interface ResettingCore {
  jasmine: Namespace;
  reset(): void;
  installGlobals(): void;
}

const OPTIONS = { suppressLoadErrors: true };

export class JasmineCore {
  /** What specs set on a `jasmine` object that outlives the trial, such as the default time limit. */
  readonly state: GlobalState | undefined;
  readonly #core: BootingCore | ResettingCore;
  readonly #booted = new WeakSet<Namespace>();

  constructor(jasmine: ProjectPackage) {
    this.#core = jasmine.require('jasmine-core') as BootingCore | ResettingCore;
    if (!('boot' in this.#core)) this.state = new GlobalState({ jasmine: this.#core.jasmine });
  }

  /** Also points the globals at it. */
  newEnv(): Env {
    const core = this.#core;
    if (!('boot' in core)) {
      core.reset();
      core.installGlobals();
      return core.jasmine.getEnv(OPTIONS);
    }
    let jasmine = core.boot(true);
    // Early releases of Jasmine 5 boot only once.
    if (this.#booted.has(jasmine)) {
      jasmine = core.core(core);
      Object.assign(globalThis, core.interface(jasmine, jasmine.getEnv(OPTIONS)));
    }
    this.#booted.add(jasmine);
    return jasmine.getEnv(OPTIONS);
  }
}
