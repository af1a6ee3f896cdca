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
    'src/shared.js': `function on() { return true; }\nfunction spare() { return ${value}; }\nexports.on = on;\nexports.holds = () => on() || spare();`,
    'test/holds.test.js': "it('holds', () => Boolean(require('../src/shared.js').holds()));",
    'test/calls.test.js': "it('calls', () => (require('../src/shared.js').on() || process.emit('trap', 'calls'), 1));",
  });
  const calls = vi.fn();
  process.on('trap', calls);
  onTestFinished(() => void process.off('trap', calls));
  const [before, after] = [0, 1].map((side) => setTraps(traps, side));
  const root = tinyProject({ ...before.files, ...shared(1) }, CONFIG);
  const engine = await LiveEngine.open({ root });
  onTestFinished(() => engine.close());
  expect(trappedVerdicts(await engine.judge())).toEqual({ ...before.verdicts, 'src/shared.js': 'Survived' });
  expect(calls).toHaveBeenCalledOnce();

  write(root, { ...after.files, ...shared(2) });
  const kept = [];
  const onResult = ({ fileName, status }, { isKnown }) => isKnown && status !== 'Ignored' && kept.push(fileName);
  expect(trappedVerdicts(await engine.judge({}, { onResult }))).toEqual({
    ...after.verdicts,
    'src/shared.js': 'Survived',
  });
  expect(kept).toEqual(['src/harmless.js']);
  expect(calls).toHaveBeenCalledOnce();
  write(root, shared(0));
  expect(trappedVerdicts(await engine.judge())['src/shared.js']).toBe('Killed');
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
