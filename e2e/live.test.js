import { expect, it, onTestFinished } from 'vitest';
import { LiveEngine } from '../packages/core/dist/live/live-engine.js';
import { followEdits } from './seeded-edits.js';
import { project } from './support.js';

// These two runners go on in their processes after an edit. e2e/matrix/live.test.js makes many more.
it.each([
  ['vitest', ['base', 'brokenSource', 'source', 'snapshot', 'test', 'helper', 'spare']],
  ['jest', ['branch', 'rename', 'source', 'data', 'snapshot', 'helper', 'spare']],
])('after edits under %s, the live engine has the verdicts of a fresh run', async (runner, kinds) => {
  const { processes } = await followEdits({ runner, kinds, seed: 1, every: kinds.length });
  expect(processes).toBeGreaterThan(0);
});

it('under vitest, a change gets past a plugin that has kept what it read of the file', async () => {
  const { root, write } = project({
    'package.json': { type: 'module', scripts: { test: 'vitest run --globals' } },
    'vitest.config.js': `import fs from 'node:fs';
      let kept;
      const isStrict = (id) => (kept ??= fs.readFileSync(id.replace('a.test', 'mode'), 'utf8').includes('strict'));
      export default { plugins: [{ name: 'mode', transform: (code, id) => id.endsWith('a.test.js') ? code.replace('STRICT', isStrict(id)) : null }] };`,
    'src/a.js': 'export const isOn = true;',
    'test/mode.js': '// lax',
    'test/a.test.js':
      "import './mode.js'; import { isOn } from '../src/a.js'; it('is on', () => { if (STRICT) expect(isOn).toBe(true); });",
  });
  const engine = await LiveEngine.open({ root, concurrency: 1 }, { writeLog() {} });
  onTestFinished(() => engine.close());
  const status = async () => (await engine.judge()).files['src/a.js'].mutants[0].status;
  expect(await status()).toBe('Survived');
  write({ 'test/mode.js': '// strict' });
  expect(await status()).toBe('Killed');
});
