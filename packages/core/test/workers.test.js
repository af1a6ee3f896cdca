// Real worker processes, under the tiny runner.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createMirrors } from '../src/mirror/mirrors.js';
import { setUp } from '../src/setup.js';
import { Pool } from '../src/workers/pool.js';
import { tinyProject } from './tiny-project.js';

/** Its one test runs `request.code`, and reports what that gives, with its process and sessions. */
const TEST = `it('evaluates', async () => {
  const value = await eval(tiny.request.code);
  Object.assign(tiny.amend, { value, pid: process.pid, sessions: tiny.kept.sessions });
});`;
const [ONE, TWO] = [['test/t.js'], ['test/t.js']];

async function poolOf(capabilities = {}, config = {}, files = {}) {
  const root = tinyProject({ 'src/a.js': 'plain', 'test/t.js': TEST, 'tiny.json': capabilities, ...files }, config);
  const stop = new AbortController();
  const logged = [];
  const setup = await setUp({ root, logLevel: 'off' }, 'run');
  const isOn = () => config.logLevel === 'trace';
  const getLogger = (category) =>
    new Proxy(
      {},
      {
        get: (_, method) =>
          method.startsWith('is') ? isOn : (_, text) => logged.push(`${category} ${method} ${text}`),
      },
    );
  const mirrors = await createMirrors(setup.options, getLogger(), new Map([['src/a.js', 'instrumented']]), stop.signal);
  const pool = await Pool.create({ ...setup, getLogger }, mirrors, stop.signal);
  onTestFinished(() => pool.dispose().then(() => mirrors.dispose(false)));
  const worker = await pool.worker(0);
  const trial = (code = '', { unitFiles = ONE, mutant, allowance = { cpuMs: 1e5, waitMs: 1e5 }, ...order } = {}) =>
    worker.run({
      unitFiles,
      request: { files: unitFiles, detail: 'failures', code, mutant },
      allowance,
      start: 'warm',
      ...order,
    });
  return { root, pool, worker, trial, stop, logged };
}

/** For each trial: whether it was fresh, and whether it got a new process, a new session or neither. */
async function coursesOf({ trial, worker }, ...trials) {
  const courses = [];
  let last = {};
  for (const [code, order] of trials) {
    const serial = worker.session;
    const outcome = await trial(code, order);
    const opened =
      outcome.sessions.length > last.sessions?.length &&
      `session${outcome.sessions.at(-1).fresh ? '' : ' wished warm'}`;
    const start = outcome.pid === last.pid ? opened || 'on' : 'process';
    expect(worker.session > serial).toBe(start !== 'on' || outcome.spent === true);
    courses.push(`${outcome.fresh ? 'fresh' : 'warm'} ${start}`);
    last = outcome;
  }
  return courses;
}

const SPEND = ['tiny.amend.spent = true'];
const READ = "require('fs').readFileSync('src/a.js', 'utf8')";
const SPOIL = "require('fs').writeFileSync('src/a.js', 'spoilt')";
const isGone = (pid) => vi.waitFor(() => expect(() => process.kill(pid, 0)).toThrow(), 10_000);

describe('a worker', () => {
  it.each([
    [{ ownProcess: true }, ['fresh session wished warm', 'fresh session', 'fresh session', 'warm on', 'fresh session']],
    [{}, ['fresh session wished warm', 'fresh process', 'fresh process', 'warm on', 'fresh process']],
    [
      { freshPer: 'worker' },
      ['warm session wished warm', 'fresh process', 'fresh process', 'warm on', 'fresh process'],
    ],
  ])('starts anew no more than a runner with %j needs', async (capabilities, rest) => {
    const trials = [[], [], ['', { unitFiles: TWO }], ['', { start: 'cold' }], [], SPEND, []];
    expect(await coursesOf(await poolOf(capabilities), ...trials)).toEqual(['fresh process', 'warm on', ...rest]);
  });

  it.each([
    [{}, 'fresh session'],
    [{ ownProcess: true }, 'fresh session'],
    [{ freshPer: 'worker' }, 'fresh process'],
  ])('keeps the process of a runner with %j where a new session will do', async (capabilities, course) => {
    expect(await coursesOf(await poolOf(capabilities), [], ['', { start: 'session' }])).toEqual([
      'fresh process',
      course,
    ]);
  });

  it("renews just the runner's own process, where that is the one that has grown", async () => {
    const { trial, worker } = await poolOf({ ownProcess: true });
    const { pid } = await trial('tiny.amend.hasGrown = true');
    expect(worker.isWorn).toBe(true);
    await worker.renew();
    expect([worker.isWorn, await trial()]).toMatchObject([false, { pid, fresh: true }]);
  });

  it('gives each trial a process under cold isolation, unless every trial is fresh anyway', async () => {
    const trials = [['', { start: 'fresh' }], [], ['', { start: 'fresh' }]];
    const [session, trial] = await Promise.all(
      ['session', 'trial'].map(async (freshPer) =>
        coursesOf(await poolOf({ freshPer }, { isolation: 'cold' }), ...trials),
      ),
    );
    expect(session).toEqual(['fresh process', 'warm on', 'fresh process']);
    expect(trial).toEqual(['fresh process', 'fresh on', 'fresh session']);
  });

  it('writes a file in for one trial, and repairs what trials spoil', async () => {
    const { trial, worker, root } = await poolOf();
    const file = { name: 'src/a.js', content: 'mutated' };
    expect([(await trial(READ, { plainSource: { file } })).value, (await trial(READ)).value]).toEqual([
      'mutated',
      'instrumented',
    ]);
    const spoilt = path.join(worker.mirror.folders.project, 'src/a.js');
    for (const written of ['unknown', [spoilt]]) {
      await trial(`${SPOIL}; tiny.amend.written = ${JSON.stringify(written)}`);
      expect((await trial(READ)).value).toBe('instrumented');
    }
    await trial(SPOIL);
    await worker.stop();
    expect([spoilt, path.join(root, 'src/a.js')].map((name) => fs.readFileSync(name, 'utf8'))).toEqual([
      'instrumented',
      'plain',
    ]);
  });

  it('is worn by many trials, or by growing', async () => {
    const { trial, worker } = await poolOf({}, { maxTestRunnerReuse: 3, maxWorkerMemory: 400 });
    const wornAfter = async (code) => (await trial(code), worker.isWorn);
    expect([await wornAfter(), await wornAfter('tiny.kept.held = Buffer.alloc(2e8, 1), 1')]).toEqual([false, true]);
    await worker.stop();
    expect([await wornAfter(), await wornAfter(), await wornAfter()]).toEqual([false, false, true]);
  });

  it('starts again with the flags that its runner asks for, and passes on its log', async () => {
    const { trial, logged, worker } = await poolOf(
      { nodeArgs: ['--expose-gc'] },
      { testRunnerNodeArgs: ['--no-warnings'], logLevel: 'trace' },
    );
    const code =
      "tiny.logger.debug('%d', 1); console.log('out'); console.error('err'); [process.execArgv, process.env.PWD]";
    expect((await trial(code)).value).toEqual([['--no-warnings', '--expose-gc'], worker.mirror.folders.project]);
    await vi.waitFor(
      () =>
        expect(logged).toEqual(expect.arrayContaining(['tiny debug 1', 'worker trace out\n', 'worker trace err\n'])),
      10_000,
    );
  });

  it('names a runner that cannot start', async () => {
    const { worker } = await poolOf('{');
    await expect(worker.listTestFiles()).rejects.toMatchObject({
      exitCode: 3,
      message: expect.stringMatching(/^The tiny runner could not start: .*JSON/),
    });
  });
});

describe('a trial that does not end well', () => {
  const mutant = { site: 0, choice: 0 };
  const thrown = (fields) => `tiny.amend = Object.assign(new Error('Lost'), ${JSON.stringify(fields)}), 1`;
  const failing = (message, code = null) => ({ failures: [{ message }], exit: { code } });

  it.each([
    ["require('fs').writeSync(2, 'Bye'); process.exit(7)", failing('The process exited with code 7.\nBye', 7)],
    ["require('fs').writeSync(2, 'FATAL: out of memory'); process.exit(1)", { overrun: 'memory', failures: [] }],
    ['for (;;);', { overrun: 'cpu' }, { cpuMs: 1, waitMs: 1e5 }],
    ['new Promise(() => {})', { overrun: 'wall' }, { cpuMs: 1e5, waitMs: 1 }],
    [thrown({}), { runnerError: 'Lost', failures: [] }],
    [thrown({ name: 'FaultlineError', exitCode: 2 }), { runnerError: 'Lost' }],
    [thrown({ name: 'TestProcessDied', exitCode: 1 }), failing('Lost', 1)],
  ])('is told apart: %s', async (code, expected, allowance) => {
    const { trial, worker } = await poolOf();
    expect(await trial(code, { mutant, allowance })).toMatchObject({ ...expected, hit: false, tests: [], fresh: true });
    expect(worker.sessionFiles).toBeUndefined();
  });

  it("spares the worker if the tests' own process died, and is the user's to mend if it has no mutant", async () => {
    const { trial } = await poolOf({ ownProcess: true });
    const { pid } = await trial();
    await trial(`${SPOIL}; ${thrown({ name: 'TestProcessDied' })}`);
    expect(await trial(READ)).toMatchObject({ pid, fresh: true, value: 'instrumented' });
    await expect(trial(thrown({ name: 'FaultlineError', exitCode: 2 }))).rejects.toMatchObject({ exitCode: 2 });
  });

  it('ends with the run, and leaves no process', async () => {
    const { trial, stop } = await poolOf();
    const { pid } = await trial();
    const waiting = trial('new Promise(() => {})');
    setImmediate(() => stop.abort(new Error('Stopped')));
    await expect(waiting).rejects.toThrow('Stopped');
    await expect(trial()).rejects.toThrow('Stopped');
    await isGone(pid);
  });
});

describe('the pool', () => {
  it('has the workers that it is told to, each with a mirror, and ends them', async () => {
    const { pool, root, trial } = await poolOf({}, { concurrency: 2 });
    pool.startAhead(5);
    const second = await pool.worker(1);
    await vi.waitFor(() => expect(second.capabilities).toBeDefined(), 30_000);
    expect([pool.size, pool.ceiling, pool.count]).toEqual([2, 2, 2]);
    const { pid, value } = await trial('process.cwd()');
    expect(pool.toOriginal(`${value} ${second.mirror.folders.project}`)).toBe(`${root} ${root}`);
    await pool.dispose();
    await isGone(pid);
  });
});
