// A runner that costs next to nothing, for tests of what surrounds a runner. Tests are CommonJS files in `test/` that
// call `it`, and fail by returning false. `tiny.json` holds the runner's capabilities, and `keepsTexts` for one
// that wrongly never reads a file again.
import fs from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import { shuffler } from '@faultline/runtime';
import { Switchboard } from '@faultline/runtime/switchboard';
import { testId, TrialLog } from '@faultline/runtime/trial-log';

const requireBuiltIn = createRequire(import.meta.url);

/** `world` is what the tests see as `tiny`: they add to the result through its `amend`. */
async function runTrial(root, request, world) {
  const board = new Switchboard();
  const { mutant, detail, trackEntries: recordEntries } = request;
  board.set({ mutant, recordReach: detail === 'reach', recordEntries, stepBudget: request.limits?.steps });
  let now = 0;
  const log = new TrialLog(request, board, { now: () => now });
  const tiny = { ...world, request, amend: {}, shared: {}, spend: (ms) => (now += ms) };
  const modules = new Map();
  let declared;
  const it = (name, body) => declared.push({ name, body });
  const load = (file) => {
    if (modules.has(file)) return modules.get(file);
    modules.set(file, {});
    const text = world.texts?.get(file) ?? fs.readFileSync(file, 'utf8');
    world.texts?.set(file, text);
    if (!file.endsWith('.js')) return modules.set(file, text).get(file);
    const require = (name) => (isBuiltin(name) ? requireBuiltIn(name) : load(path.resolve(file, '..', name)));
    new Function('exports', 'require', 'it', 'tiny', '__faultline__', text)(
      modules.get(file),
      require,
      it,
      tiny,
      board,
    );
    return modules.get(file);
  };
  try {
    const tests = request.files.flatMap((file) => {
      declared = [];
      load(path.join(root, file));
      return declared.map(({ name, body }, index) => ({ id: testId(file, index), name, file, line: index + 2, body }));
    });
    for (const test of request.shuffleSeed === undefined ? tests : shuffler(request.shuffleSeed)(tests)) {
      if (!log.wants(test.id)) continue;
      log.testStarted(test);
      const result = await (async () => test.body())().catch((error) => error);
      const status = result === 'skip' ? 'skipped' : result === false || result instanceof Error ? 'failed' : 'passed';
      log.testEnded(test, status, result || `${test.name} failed`);
    }
  } catch (error) {
    log.failed(error);
  }
  if (tiny.amend instanceof Error) throw tiny.amend;
  const inputs = request.trackInputs ? [...modules.keys()] : undefined;
  const result = log.result();
  const entered = recordEntries && board.takeReach().filter((_, at) => at % 2 === 0);
  return { ...result, cpuMs: 0, idleMs: 0, lingerMs: 0, changedGlobals: [], inputs, entered, ...tiny.amend };
}

function tinyRunner({ root }, logger) {
  const settings = path.join(root, 'tiny.json');
  const kept = { sessions: [] };
  let texts;
  return {
    async init() {
      const given = fs.existsSync(settings) ? JSON.parse(fs.readFileSync(settings, 'utf8')) : {};
      if (given.keepsTexts) texts = new Map();
      return { sharedProcess: false, freshPer: 'session', ...given };
    },
    listTestFiles: async () =>
      fs.readdirSync(path.join(root, 'test')).flatMap((name) => (name.endsWith('.js') ? `test/${name}` : [])),
    forget: async () => true,
    async open(files, { fresh }) {
      kept.sessions.push({ files, fresh });
      const world = { root, logger, kept, texts, session: {} };
      return { run: (request) => runTrial(root, request, world), close: async () => {} };
    },
  };
}
tinyRunner.inject = ['options', 'logger'];

export const faultlinePlugins = [{ kind: 'TestRunner', name: 'tiny', factory: tinyRunner }];
