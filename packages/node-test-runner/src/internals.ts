// Makes node:test able to run a file more than once. Its harness keeps one root for the life of the process, so two of
// the running Node's own modules are compiled again with a way to forget it, and `node:test` is pointed at those.
// Every rule about tests, hooks and mocks stays Node's. All that relies on Node's internal modules is here.
import { createRequire } from 'node:module';
import timers from 'node:timers';
import vm from 'node:vm';

/** Lets `require` reach Node's internal modules. */
export const INTERNALS_FLAG = '--expose-internals';

/** A test, suite, hook or the root, as Node represents it. */
export interface Test {
  name: string;
  parent: Test | null;
  root: Test;
  reportedType?: string;
  loc?: { line: number; file: string };
  subtests: Test[];
  hooks: { before: Test[]; after: Test[] };
  harness: { teardown(now: boolean): unknown };
  error: (Error & { failureType?: string }) | null;
  activeSubtests: number;
  passed: boolean;
  skipped: boolean;
  isTodo: boolean;
  finished: boolean;
  run(): Promise<void>;
  pass(): void;
  postRun(): void;
}

export interface Internals {
  /** The prototypes of every test, and of suites. */
  tests: object;
  suites: object;
  /** Absent until the file declares something. */
  root(): Test | undefined;
  /** Whether `node --test` exits with 1 for this test or suite, which has not passed. */
  failsTheRun(test: Test): boolean;
  isLimitTimer(callback: object): boolean;
  /** Leaves node:test as a new process finds it. */
  reset(): void;
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- Node publishes no types for these modules
type Exports = Record<string, any>;

const FOLDER = 'internal/test_runner';
const NEEDED = ['createSubtest', 'start', 'run', 'runHook', 'pass', 'postRun', 'getReportDetails', 'diagnostic'];
/** Events for reporters, of which there are none. */
const UNREAD = ['ok', 'complete', 'plan', 'enqueue', 'dequeue', 'start', 'diagnostic', 'fail', 'summary', 'end'];
/** About as many promise jobs as setting up a built-in reporter takes, all of which pass before the first test. */
const SET_UP_JOBS = 6;

const require = createRequire(import.meta.url) as (id: string) => Exports;

/** Every test is aborted as it ends, and making a reason for each costs more than most tests do. */
class ThriftyController extends AbortController {
  static readonly #reason: unknown = AbortSignal.abort().reason;

  override abort(reason = ThriftyController.#reason): void {
    super.abort(reason);
  }
}

/** Throws where this Node's test runner is built in a way that is not known here. Call after `installRuntime`. */
export function loadInternals(): Internals {
  const { primordials, internalBinding } = quietly(() => require('internal/test/binding'));
  const sources = internalBinding('builtins').natives as Record<string, string | undefined>;
  const utils = require(`${FOLDER}/utils`);
  const limitTimers = new WeakSet<object>();
  const replaced: Record<string, Exports> = {
    [`${FOLDER}/utils`]: withoutReporters(utils),
    [`${FOLDER}/tests_stream`]: silentStream(require(`${FOLDER}/tests_stream`)),
    'internal/abort_controller': { AbortController: ThriftyController },
    timers: {
      ...timers,
      setTimeout: ((start) => (callback: () => void, delay: number) => {
        if (callback.name !== 'poller') limitTimers.add(callback);
        return start(callback, delay);
      })(timers.setTimeout),
    },
  };
  const compile = (name: string, variable: string, more = ''): Exports => {
    const source = sources[`${FOLDER}/${name}`] ?? '';
    if (!source.includes(`\nlet ${variable};`)) throw new Error(`its ${name} module has no ${variable}`);
    const text = `${source}\nreturn { peek: () => ${variable}, forget() { ${variable} = undefined; ${more} } };`;
    const parameters = ['exports', 'require', 'module', 'process', 'internalBinding', 'primordials'];
    const evaluate = vm.compileFunction(text, parameters, { filename: `node:${FOLDER}/${name}` });
    const module = { exports: {} };
    const load = (id: string): Exports => replaced[id] ?? require(id === 'test' ? 'node:test' : id);
    const state = evaluate(module.exports, load, module, process, internalBinding, primordials) as Exports;
    return { ...(replaced[`${FOLDER}/${name}`] = module.exports), ...state };
  };
  const test = compile('test', 'assertObj');
  const forgetResources = `if (typeof testResources === 'object') testResources.clear();`;
  const harness = compile('harness', 'globalRoot', forgetResources);
  const missing = NEEDED.find((name) => typeof test.Test.prototype[name] !== 'function');
  if (missing) throw new Error(`its tests have no ${missing}`);

  const exported = require(`${FOLDER}/harness`);
  for (const name of Object.keys(exported)) if (!/^(create|start)/.test(name)) exported[name] = harness[name];
  const api = require('node:test');
  if (api !== harness.test) throw new Error('a module that is loaded first has set it up already');

  const resetAssertions = sources[`${FOLDER}/assert`] ? assertionsReset() : undefined;
  const countsSuccess = /harness\.success = false/.test(String(utils.countCompletedTest));
  return {
    tests: test.Test.prototype,
    suites: test.Suite.prototype,
    root: harness.peek,
    isLimitTimer: (callback) => limitTimers.has(callback),
    failsTheRun(failed) {
      if (!countsSuccess) return failed.skipped || !failed.isTodo;
      const tally = { counters: {}, success: true };
      utils.countCompletedTest(failed, tally);
      return !tally.success;
    },
    reset() {
      api.mock.reset();
      resetAssertions?.();
      test.forget();
      harness.forget();
    },
  };
}

function withoutReporters(utils: Exports): Exports {
  const setup = async (): Promise<void> => {
    for (let job = 0; job < SET_UP_JOBS; job++) await undefined;
  };
  const parseCommandLine = (): object => ({ ...utils.parseCommandLine(), setup });
  return { ...utils, parseCommandLine, setupTestReporters: setup, shouldColorizeTestFiles: () => false };
}

function silentStream(exported: Exports): Exports {
  class TestsStream extends exported.TestsStream {}
  for (const name of UNREAD) TestsStream.prototype[name] = (): void => undefined;
  return { ...exported, TestsStream };
}

/** Custom assertions, and the settings and counters of snapshots. */
function assertionsReset(): () => void {
  const assertions = require(`${FOLDER}/assert`).getAssertionMap() as Map<string, unknown>;
  const builtIn = [...assertions];
  const snapshots = require(`${FOLDER}/snapshot`);
  return () => {
    assertions.clear();
    for (const [name, assertion] of builtIn) assertions.set(name, assertion);
    snapshots.setResolveSnapshotPath(snapshots.defaultResolveSnapshotPath);
    snapshots.setDefaultSnapshotSerializers(snapshots.defaultSerializers);
  };
}

/** Node warns that the module is for its own tests. */
function quietly<T>(load: () => T): T {
  const { emitWarning } = process;
  process.emitWarning = (): void => undefined;
  try {
    return load();
  } finally {
    process.emitWarning = emitWarning;
  }
}
