// Gives each trial an environment of jasmine-core with nothing declared in it, by whichever way the release offers.
import type { ProjectPackage } from '@faultline/plugin-kit';
import { GlobalState, intercept } from '@faultline/runtime';

/** A suite or, without `children`, a spec. */
export interface Declared {
  id: string;
  children?: Declared[];
  getFullName(): string;
}

export interface Result {
  id: string;
  status?: string;
  /** Of the whole run. */
  overallStatus?: string;
  incompleteReason?: string;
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
  beforeEach(hook: () => void): void;
  /** Throws, to skip the running spec. */
  pending(): void;
  topSuite(): Required<Declared>;
  addReporter(reporter: Record<string, (result: Result) => void>): void;
  execute(): Promise<unknown>;
}

interface Namespace {
  /** Up to Jasmine 5. */
  currentEnv_?: Env | null;
  DEFAULT_TIMEOUT_INTERVAL: number;
  getEnv(options: object): Env;
}

/** Up to Jasmine 6. */
interface BootingCore {
  /** Before Jasmine 5 it takes the package's exports, and always boots anew. */
  boot(anew?: boolean | BootingCore): Namespace;
  /** From Jasmine 4.1. */
  noGlobals?(): object;
  interface(jasmine: Namespace, env: Env): object;
}

interface ResettingCore {
  jasmine: Namespace;
  reset(): void;
  installGlobals(): void;
}

const OPTIONS = { suppressLoadErrors: true };

export class JasmineCore {
  /** What specs set on the `jasmine` object. */
  state: GlobalState | undefined;
  readonly #core: BootingCore | ResettingCore;
  #jasmine: Namespace;
  /** Jasmine keeps it behind an accessor, where `state` does not see it change. */
  #timeLimit: number | undefined;

  constructor(jasmine: ProjectPackage) {
    this.#core = jasmine.require('jasmine-core') as BootingCore | ResettingCore;
    this.#jasmine =
      'boot' in this.#core ? this.#core.boot(jasmine.major < 5 ? this.#core : undefined) : this.#core.jasmine;
  }

  /** Also points the globals at it. */
  newEnv(): Env {
    const core = this.#core;
    if (!('boot' in core)) {
      core.reset();
      core.installGlobals();
    } else if (this.#jasmine.currentEnv_) {
      // Booting defines every class anew, which costs more than most trials and leaves the compiler nothing to reuse.
      this.#jasmine.currentEnv_ = null;
      const globals = core.interface(this.#jasmine, this.#jasmine.getEnv(OPTIONS));
      for (const holder of [globalThis, core.noGlobals?.() ?? {}]) Object.assign(holder, globals);
    } else this.#jasmine = core.boot(true);
    if (this.#timeLimit !== undefined) this.#jasmine.DEFAULT_TIMEOUT_INTERVAL = this.#timeLimit;
    return this.#jasmine.getEnv(OPTIONS);
  }

  /** Call before the first trial. */
  keepState(): void {
    this.#timeLimit = this.#jasmine.DEFAULT_TIMEOUT_INTERVAL;
    this.state = new GlobalState({ jasmine: this.#jasmine });
  }
}

/** Jasmine reads a stack trace for each spec, to tell reporters its file. That is most of what declaring one costs. */
export function withoutFileNames(): void {
  for (const name of ['it', 'xit']) {
    intercept(globalThis, name, (declare, self, args) => {
      const { stackTraceLimit } = Error;
      Error.stackTraceLimit = 0;
      try {
        return Reflect.apply(declare, self, args);
      } finally {
        Error.stackTraceLimit = stackTraceLimit;
      }
    });
  }
}
