// The private parts of jest-runtime that a reset needs. Up to Jest 30.2 they are its own fields; later versions keep
// them in helpers, under nearly the same names.
import type { JestRun } from './jest-run.js';
import { defaultOf, type Jests } from './jest-packages.js';

const REGISTRIES = {
  commonJs: /^_?moduleRegistry$/,
  esm: /^_?esm?(odule|Module)Registry$/,
  /** Jest's own modules, inside the sandbox. */
  internal: /^_?internalModuleRegistry$/,
  mocks: /^_?mockRegistry$/,
  esmMocks: /^_?moduleMockRegistry$/,
  /** By path, what automatic mocks are made from. */
  mockShapes: /^_?mockMetaDataCache$/,
  mockChoices: /^(_explicitShouldMock|explicitCjsMock)$/,
};
const HELPERS = ['registries', 'mockState', 'testMainModule', 'jestGlobals'];
/** The other fields that a test file can change. */
const CHANGEABLE =
  /mock(?!MetaData)|Factories$|^_?isolat|^_mainModule$|^current$|^_?fakeTimersImpl|^_invocationCallCounter$/i;

export type Registries = Record<keyof typeof REGISTRIES, Map<string, Jests>>;

/** Nothing if any is missing. */
export function registriesOf(runtime: Jests): Registries | undefined {
  const fields = ownersIn(runtime).flatMap((owner) => Object.entries(owner));
  const found = Object.entries(REGISTRIES).map(([name, pattern]) => [
    name,
    fields.find(([key, value]) => pattern.test(key) && value instanceof Map)?.[1],
  ]);
  return found.every(([, registry]) => registry) ? Object.fromEntries(found) : undefined;
}

/** Returns a function that takes back every `jest.mock` and the like since this call. */
export function rememberMocking(runtime: Jests, moduleMocker: Jests): () => void {
  const undo = [...ownersIn(runtime), moduleMocker].flatMap((owner) =>
    Object.entries(owner)
      .filter(([key]) => CHANGEABLE.test(key))
      .map(([key, value]) => {
        if (value instanceof WeakMap) return (): void => undefined;
        const entries = value instanceof Map ? [...value] : [];
        return (): void => {
          owner[key] = value;
          if ((value instanceof Map || value instanceof Set) && value.size > 0) value.clear();
          for (const entry of entries) (value as Map<unknown, unknown>).set(...entry);
        };
      }),
  );
  return () => undo.forEach((step) => step());
}

export function transformerOf(runtime: Jests): object | undefined {
  return runtime._scriptTransformer ?? runtime.transformCache?.scriptTransformer;
}

/** By path, the texts that the runtime has read. `resetModules` empties it. */
export function fileTextsOf(runtime: Jests): Map<string, string> | undefined {
  return runtime._cacheFS ?? runtime.fileCache?.strings;
}

/** Up to Jest 30.3, importers of an ES module wait for its first compilation even in a later trial, and then race. */
export function forgetCompilations(runtime: Jests): void {
  runtime._fileTransformsMutex?.clear();
}

/** Circus takes a stack trace for each test and hook that is declared, only to show where one has failed. */
export function skipDeclarationTraces({ internal }: Registries, jestUtil: Jests): void {
  class ErrorWithStack {
    readonly name = 'Error';
    readonly stack = 'Error\n';
    constructor(public message = '') {}
  }
  for (const module of internal.values())
    if (module.exports === jestUtil) module.exports = { ...jestUtil, ErrorWithStack };
}

export function areTimersFaked({ fakeTimers, fakeTimersModern }: Jests): boolean {
  return Boolean(fakeTimersModern?._fakingTime || fakeTimers?._fakingTime);
}

/** The matchers, equality testers and state of `expect`. */
export function matcherState(realm: Jests): Jests {
  return realm[Symbol.for('$$jest-matchers-object')];
}

/** Jest's timer for the time limit of a test or hook. */
export function isLimitCallback(callback: unknown): boolean {
  return typeof callback === 'function' && Function.prototype.toString.call(callback).includes('_makeTimeoutMessage');
}

export const CIRCUS_FILE = /[\\/]jest-circus[\\/](build[\\/]|runner\.js$)/;

/** Why trials cannot be warm with this Jest, if so. */
export function whyCold({ jest, projects, globalConfig }: JestRun): string | undefined {
  for (const { config, resolver } of projects) {
    if (!CIRCUS_FILE.test(config.testRunner)) return `Jest's "testRunner" is not jest-circus`;
    try {
      const Runtime = defaultOf(jest.load(config.runtime ?? 'jest-runtime'));
      if (registriesOf(new Runtime(config, { moduleMocker: {} }, resolver, {}, new Map(), {}, '', globalConfig)))
        continue;
    } catch {
      // As good as missing.
    }
    return `this version of Jest keeps its modules where Faultline cannot reset them`;
  }
  return undefined;
}

function ownersIn(runtime: Jests): Jests[] {
  return [runtime, ...HELPERS.flatMap((name) => runtime[name] ?? [])];
}
