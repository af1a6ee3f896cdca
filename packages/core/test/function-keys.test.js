import { expect, it, onTestFinished, vi } from 'vitest';
import { LiveEngine } from '../src/live/live-engine.js';
import { runMutationTest } from '../src/run.js';
import { digestOf } from '../src/support/digest.js';
import { read, write } from './command-support.js';
import { HARMLESS, ONLY_BOOLEANS, setTraps, trappedVerdicts, TRAPS } from './function-traps.js';
import { tinyProject } from './tiny-project.js';

vi.mock('../src/workers/worker-process.js', () => import('./local-process.js'));

const FILE = 'reports/faultline-incremental.json';
const CONFIG = { mutator: ONLY_BOOLEANS, logLevel: 'error' };
// e2e/matrix/function-traps.test.js sets them all, under real frameworks.
const traps = {
  ...Object.fromEntries(Object.entries(TRAPS).filter(([, trap]) => !trap.needsRuntime)),
  harmless: HARMLESS,
};
const run = async (root) => (await runMutationTest({ root, incremental: true })).report;

it('keeps under --incremental only the verdict that an edit within functions cannot have changed', async () => {
  const [before, after] = [0, 1].map((side) => setTraps(traps, side));
  const root = tinyProject(before.files, CONFIG);
  expect(trappedVerdicts(await run(root))).toEqual(before.verdicts);
  write(root, after.files);
  const report = await run(root);
  expect([trappedVerdicts(report), report.faultline.reused]).toEqual([after.verdicts, 1]);
});

it('does the same in the live engine, and tries a survivor again only where a changed function is entered', async () => {
  const shared = (value) => ({
    'src/shared.js': `function on() { return true; }\nfunction least() { return ${value}; }\nexports.on = on;\nexports.holds = () => on() >= least();`,
    'test/holds.test.js': "it('holds', () => Boolean(require('../src/shared.js').holds()));",
    'test/calls.test.js': "it('calls', () => (require('../src/shared.js').on() || process.emit('trap', 'calls'), 1));",
  });
  const calls = vi.fn();
  process.on('trap', calls);
  onTestFinished(() => void process.off('trap', calls));
  const [before, after] = [0, 1].map((side) => setTraps(traps, side));
  const root = tinyProject({ ...before.files, ...shared(-1) }, CONFIG);
  const engine = await LiveEngine.open({ root });
  onTestFinished(() => engine.close());
  expect(trappedVerdicts(await engine.judge())).toEqual({ ...before.verdicts, 'src/shared.js': 'Survived' });
  expect(calls).toHaveBeenCalledOnce();

  write(root, { ...after.files, ...shared(0) });
  const kept = [];
  const onResult = ({ fileName, status }, { isKnown }) => isKnown && status !== 'Ignored' && kept.push(fileName);
  expect(trappedVerdicts(await engine.judge({}, { onResult }))).toEqual({
    ...after.verdicts,
    'src/shared.js': 'Survived',
  });
  expect(kept).toEqual(['src/harmless.js']);
  expect(calls).toHaveBeenCalledOnce();
  write(root, shared(1));
  expect(trappedVerdicts(await engine.judge())['src/shared.js']).toBe('Killed');
});

it('tries a mutant first in the test file that last killed it', async () => {
  const calls = vi.fn();
  process.on('trap', calls);
  onTestFinished(() => void process.off('trap', calls));
  const source = 'exports.on = () => true;';
  const files = {
    'src/a.js': source,
    'test/a.test.js': "it('calls', () => (require('../src/a.js').on() || process.emit('trap'), 1));",
    'test/other.test.js': "it('checks', () => require('../src/a.js').on());",
  };
  const root = tinyProject(files, CONFIG);
  await run(root);
  write(root, { 'src/a.js': `${source}\nvoid 0;` });
  const report = await run(root);
  expect([trappedVerdicts(report), report.faultline.reused]).toEqual([{ 'src/a.js': 'Killed' }, undefined]);
  expect(calls).toHaveBeenCalledOnce();
});

it('runs again with no mutant only the test files that enter an edited function', async () => {
  const sourceWith = (first, unused = '') => ({
    'src/a.js': `exports.first = (n) => ${first};\nexports.second = (n) => n > 1 && n < 5;\nexports.unused = () => {${unused}};`,
  });
  const testOf = (name) => ({ [`test/${name}.test.js`]: `it('${name}', () => require('../src/a.js').${name}(2));` });
  const root = tinyProject({ ...sourceWith('n > 0'), ...testOf('first'), ...testOf('second') }, { logLevel: 'error' });
  const engine = await LiveEngine.open({ root });
  onTestFinished(() => engine.close());
  await engine.judge();
  const outcomesOf = ({ files }) =>
    files['src/a.js'].mutants.map(({ id, status, coveredBy, cause }) => ({ id, status, coveredBy, cause }));
  const studiedAfter = async (edit) => {
    write(root, edit);
    let studied = 0;
    // What is forced is tried by the sites that the kept baseline has been given.
    const report = await engine.judge(
      { force: true },
      { onProgress: ({ stage }) => (studied += stage === 'baseline') },
    );
    expect(outcomesOf(report)).toEqual(outcomesOf((await runMutationTest({ root })).report));
    return studied;
  };
  expect(await studiedAfter(sourceWith('n > 0 &&\nn !== 3'))).toBe(1);
  // One has to show that the new text loads.
  expect(await studiedAfter(sourceWith('n > 0 &&\nn !== 3', 'return 1;'))).toBe(1);
  expect(await studiedAfter(sourceWith('n > 0 /* Stryker disable all */', 'return 1;'))).toBe(2);
});

it.each([
  ['cannot tell what a mutant has entered', 'tiny.request.mutant'],
  ['cannot tell what the tests enter with no mutant', '!tiny.request.mutant'],
])('goes by whole files where the runner %s', async (_, when) => {
  const header = [`if (${when}) tiny.amend.entered = undefined;`];
  const root = tinyProject(setTraps({ HARMLESS }, 0, header).files, CONFIG);
  await run(root);
  write(root, setTraps({ HARMLESS }, 1, header).files);
  expect((await run(root)).faultline.reused).toBeUndefined();
});

it('reuses the verdicts of a file that has only keys of whole files', async () => {
  const root = tinyProject(setTraps({ HARMLESS }, 0).files, CONFIG);
  await run(root);
  const stored = JSON.parse(read(root, FILE), (name, value) =>
    /^(functionKey|entered|lastRun)$/.test(name) ? undefined : value,
  );
  write(root, { [FILE]: { ...stored, checksum: digestOf({ verdicts: stored.verdicts }) } });
  expect((await run(root)).faultline.reused).toBe(1);
});
