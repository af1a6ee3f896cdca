// What a trial leaves in a sandbox, and the way back to how the first trial found it.
import type { TrialRequest } from '@faultline/api';
import { builtInsOf, DomState, GlobalState, watchRealm } from '@faultline/runtime';
import { cacheCompiledCode } from './compile-cache.js';
import {
  areTimersFaked,
  matcherState,
  registriesOf,
  rememberMocking,
  skipDeclarationTraces,
} from './jest-internals.js';
import type { Jests } from './jest-packages.js';
import { Modules } from './modules.js';
import type { Sandbox } from './sandbox.js';

export class SandboxState {
  /** For the trial to put back, by name. */
  readonly globals: Record<string, object>;
  readonly #modules: Modules;
  readonly #dom: DomState | undefined;
  readonly #jests: GlobalState;
  readonly #forgetMocking: () => void;
  readonly #serializers: () => unknown[];
  readonly #serializerCount: number;

  constructor(
    private readonly sandbox: Sandbox,
    jestMajor: number,
  ) {
    const { runtime, environment, config } = sandbox;
    const { global: realm, moduleMocker } = environment;
    cacheCompiledCode(runtime, environment.getVmContext(), jestMajor);
    const registries = registriesOf(runtime)!;
    this.#modules = new Modules(runtime, registries);
    watchRealm(realm);
    const load = (name: string): Jests => runtime.requireInternalModule(config.testRunner, name);
    const expect = jestMajor < 28 ? load('expect') : load('@jest/expect').jestExpect;
    // A custom environment may read them.
    if (!sandbox.hasOwnListener) skipDeclarationTraces(registries, load('jest-util'));
    this.#serializers = load('jest-snapshot').getSerializers;
    this.#serializerCount = this.#serializers().length;

    this.#dom = realm.document?.documentElement ? new DomState(realm) : undefined;
    this.#forgetMocking = rememberMocking(runtime, moduleMocker);
    const { matchers, state, customEqualityTesters: testers = [] } = matcherState(realm);
    this.#jests = new GlobalState({ environment, expect, not: expect.not, matchers, state, testers });
    const { process } = realm;
    this.globals = { ...builtInsOf(realm), ...this.#dom?.objects, process, env: process.env, argv: process.argv };
  }

  /** Call when the tests are over. Does what closing the environment would, but leaves it fit for use. */
  endTests(): void {
    const { runtime, environment } = this.sandbox;
    runtime.restoreAllMocks();
    if (areTimersFaked(environment)) {
      environment.fakeTimersModern?.useRealTimers();
      environment.fakeTimers?.useRealTimers();
    }
    environment.fakeTimers?.reset();
    this.#dom?.stopTimers();
  }

  /** Call before a trial. */
  dropModules(request: TrialRequest, filesHaveChanged: boolean): void {
    this.sandbox.runtime.enterTestCode?.();
    this.#modules.reset(request, filesHaveChanged);
  }

  /** Call with the globals put back. Returns false if only a new sandbox can be as this one was. */
  reset(): boolean {
    const { runtime, environment } = this.sandbox;
    this.#forgetMocking();
    runtime.clearAllMocks();
    this.#jests.restore();
    matcherState(environment.global).state.suppressedErrors.length = 0;
    const serializers = this.#serializers();
    serializers.splice(0, serializers.length - this.#serializerCount);
    environment.global.process.removeAllListeners();
    return this.#dom?.reset() ?? true;
  }
}
