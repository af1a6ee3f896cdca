import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { runInline } from '@faultline/test-helpers';
import { describe, expect, it } from 'vitest';
import { mutantsIn, once, outcomesOf, shop } from './shop.js';
import { bin, project, repository } from './support.js';

const VERDICTS_BEFORE_SIGNAL = 3;
const WAIT = { timeout: 120_000, interval: 50 };
const files = {
  ...shop,
  'faultline.config.json': { ...shop['faultline.config.json'], plugins: ['./stop.mjs'], reporters: ['json', 'stop'] },
  // Sends the signal from within, so that it comes at the same point however busy the machine is.
  'stop.mjs': `let left = ${VERDICTS_BEFORE_SIGNAL};
    const onMutantTested = ({ status }) => {
      if (status !== 'NoCoverage' && --left === 0 && process.env.STOP) process.kill(process.pid, process.env.STOP);
    };
    export const faultlinePlugins = [{ kind: 'Reporter', name: 'stop', value: { onMutantTested } }];`,
};
const whole = once(async () => outcomesOf(await runInline(shop)));
const leftovers = ({ root }) => fs.readdirSync(path.join(root, 'reports/mutation'));
const stopWith = (made, signal, ...args) => made.start(['run', ...args], { env: { STOP: signal } }).ended;

function isAlive(pid) {
  const state = spawnSync('ps', ['-o', 'stat=', '-p', pid], { encoding: 'utf8' });
  if (!state.error) return /^\s*[^Z\s]/.test(state.stdout);
  return fs.existsSync(`/proc/${pid}`) && !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
}

describe.skipIf(process.platform === 'win32')('an interrupted run', () => {
  it('writes a partial report on Ctrl-C, adds nothing to the history, and goes on with --resume', async () => {
    const made = project(files);
    expect((await stopWith(made, 'SIGINT', '--history', 'reports/history.json')).code).toBe(130);
    const statuses = mutantsIn(made.report()).map(({ status }) => status);
    const done = statuses.filter((status) => status !== 'Pending' && status !== 'NoCoverage');
    expect(statuses).toContain('Pending');
    expect(done.length).toBeGreaterThanOrEqual(VERDICTS_BEFORE_SIGNAL);
    expect(made.report().faultline.interrupted).toBe(true);
    expect(fs.readdirSync(path.join(made.root, 'reports'))).toEqual(['mutation']);

    made.write({ 'output.txt': 'A stray file is no change.', 'README.md': 'Nor is prose.' });
    expect((await made.cli('run', '--resume')).code).toBe(0);
    expect(made.report().faultline.reused).toBe(done.length);
    expect(outcomesOf(made.report())).toEqual(await whole());
    expect(leftovers(made)).toEqual(['mutation.json']);
  });

  it('goes on after SIGKILL, even if the last line of its journal is torn', async () => {
    const made = project(files);
    expect((await stopWith(made, 'SIGKILL')).signal).toBe('SIGKILL');
    fs.appendFileSync(path.join(made.root, 'reports/mutation', leftovers(made)[0]), '{"mutantId":"0');

    expect((await made.cli('run', '--resume')).code).toBe(0);
    expect(made.report().faultline.reused).toBe(VERDICTS_BEFORE_SIGNAL);
    expect(outcomesOf(made.report())).toEqual(await whole());
  });

  it('starts afresh if a test has changed since', async () => {
    const made = project(files);
    await stopWith(made, 'SIGKILL');
    made.write({ 'test/price.test.js': shop['test/price.test.js'].replace('assert.ok', '') });

    const { stderr } = await made.cli('run', '--resume');
    expect(stderr).toContain('have changed since the interrupted run');
    expect(made.report().faultline.reused).toBeUndefined();
  });

  it('stops when its journal no longer fits, and goes on once there is room', async () => {
    // The limit holds each file of the mirror, but not a journal of long failure messages.
    const wordy = (name) => [name, shop[name].replaceAll('));', ", '€'.repeat(500)));")];
    const tests = Object.fromEntries(['test/price.test.js', 'test/stock.test.js'].map(wordy));
    const made = project({ ...files, ...tests, 'node_modules/.keep': '' });
    fs.symlinkSync(path.join(repository, 'node_modules/mocha'), path.join(made.root, 'node_modules/mocha'));
    const limited = ['-c', 'ulimit -f 8; exec "$@"', 'sh', process.execPath, bin, 'run'];
    const full = spawnSync('bash', limited, { cwd: made.root, encoding: 'utf8' });
    expect(full.stderr).toContain('The disk is full. Make room, then go on with --resume.');
    expect(full.stderr).not.toMatch(/^\s+at /m);
    expect(full.status).toBe(4);

    expect((await made.cli('run', '--resume')).code).toBe(0);
    expect(made.report().faultline.reused).toBeGreaterThan(0);
    expect(outcomesOf(made.report())).toEqual(await whole());
  });

  it.runIf(fs.existsSync('/dev/full'))('needs no trial again when the disk was too full for the report', async () => {
    const made = project(files);
    const full = await made.cli('run', '--jsonReporter.fileName', '/dev/full');
    expect(full.stderr).toContain('the disk is full');
    expect(full.code).not.toBe(0);

    await made.cli('run', '--resume');
    expect(made.report().faultline.trials).toEqual({ warm: 0, cold: 0, controls: 0 });
    expect(outcomesOf(made.report())).toEqual(await whole());
  });

  it.each(['SIGKILL', 'SIGINT'])('leaves no process behind after %s, though a worker is stuck', async (signal) => {
    const notes = project({});
    const made = project({
      ...shop,
      'test/stuck.test.js': `it('hangs', () => {
        const { pid } = require('node:child_process').spawn('sleep', ['600'], { stdio: 'ignore' });
        require('node:fs').writeFileSync(process.env.PIDS, process.pid + ' ' + pid + '.');
        for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
      });`,
    });
    const run = made.start(['run'], { env: { PIDS: path.join(notes.root, 'pids') } });
    await expect.poll(() => notes.read('pids'), WAIT).toMatch(/\.$/);
    const pids = notes.read('pids').match(/\d+/g);
    expect(pids.filter(isAlive)).toHaveLength(2);

    run.kill(signal);
    await expect.poll(() => pids.filter(isAlive), WAIT).toEqual([]);
  });
});

it('lets two runs in one project share its reports, history and incremental file', async () => {
  const made = project(shop);
  const args = ['run', '--incremental', '--history', 'reports/history.json'];
  const runs = await Promise.all([made.cli(...args), made.cli(...args)]);

  expect(runs.map(({ code }) => code)).toEqual([0, 0]);
  expect(outcomesOf(made.report())).toEqual(await whole());
  expect(made.report('reports/history.json').entries).toHaveLength(2);
  expect(leftovers(made)).toEqual(['mutation.json']);
  const again = await made.run({ incremental: true });
  expect(again.faultline.trials.warm).toBe(0);
  expect(outcomesOf(again)).toEqual(await whole());
});
