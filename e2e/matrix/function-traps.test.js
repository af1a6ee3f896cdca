import { expect, it, onTestFinished } from 'vitest';
import { LiveEngine } from '../../packages/core/dist/live/live-engine.js';
import { HARMLESS, ONLY_BOOLEANS, setTraps, trappedVerdicts, TRAPS } from '../../packages/core/test/function-traps.js';
import { project } from '../support.js';

const CONFIG = { 'faultline.config.json': { mutator: ONLY_BOOLEANS, reporters: ['json'], concurrency: 1 } };
const traps = { ...TRAPS, harmless: HARMLESS };

/** `sides` are the project before and after an edit, of which only `src/harmless.*` may keep its verdict. */
async function springTraps(test, [before, after], manifest) {
  const made = project({ ...CONFIG, 'package.json': { ...manifest, scripts: { test } }, ...before.files });
  const engine = await LiveEngine.open({ root: made.root }, { writeLog() {} });
  onTestFinished(() => engine.close());
  expect(trappedVerdicts(await engine.judge())).toEqual(before.verdicts);
  expect(await made.cli('run', '--incremental')).toMatchObject({ code: 0 });

  made.write(after.files);
  const kept = [];
  const onResult = ({ fileName, status }, { isKnown }) => isKnown && status !== 'Ignored' && kept.push(fileName);
  expect(trappedVerdicts(await engine.judge({}, { onResult }))).toEqual(after.verdicts);
  expect(kept).toEqual([expect.stringContaining('src/harmless.')]);
  expect(await made.cli('run', '--incremental')).toMatchObject({ code: 0 });
  expect([trappedVerdicts(made.report()), made.report().faultline.reused]).toEqual([after.verdicts, 1]);
}

it.each([
  ['jest', []],
  ['mocha --parallel', []],
  ['node --test', ["const { it } = require('node:test');"]],
])('under %s, no edit within a function leaves a stale verdict', (test, header) =>
  springTraps(
    test,
    [0, 1].map((side) => setTraps(traps, side, header)),
  ),
);

it("under vitest, nor does one that reaches the tests through Vite's compilers", () => {
  const ON = 'function on() { return true; }';
  const sideOf = (pick) => {
    const trap = (name, source, argument = '', imports = '') => ({
      [`src/${name}.ts`]: [ON, ...source].join('\n'),
      [`test/${name}.test.ts`]: `import { holds } from '../src/${name}';\n${imports}\nit('holds', () => { expect(holds(${argument})).toBeTruthy(); });`,
    });
    const reading = [
      `export const spare = () => 'is-${pick('kept', 'gone')}';`,
      "export const holds = (text) => on() || text.includes(['is', 'kept'].join('-'));",
    ];
    const files = {
      'vitest.config.js': `import fs from 'node:fs';
        const transform = (code, id) => id.endsWith('plugin.test.ts') ? code.replace('TEXT', () => JSON.stringify(fs.readFileSync('src/plugin.ts', 'utf8'))) : null;
        export default { plugins: [{ name: 'text', transform }] };`,
      ...trap('entered', [`const spare = () => ${pick(1, 0)};`, 'export const holds = () => on() || spare();']),
      ...trap('text', reading, 'String(spare)', "import { spare } from '../src/text';"),
      ...trap('read', reading, "fs.readFileSync('src/read.ts', 'utf8')", "import fs from 'node:fs';"),
      ...trap('raw', reading, 'text', "import text from '../src/raw.ts?raw';"),
      ...trap('plugin', reading, 'TEXT'),
      // TypeScript drops the import until the function uses it, and so decides which module is evaluated first.
      ...trap(
        'dropped',
        [
          "import { late } from '../lib/late';",
          `export const spare = () => ${pick('0', 'late')};`,
          'const isFirst = globalThis.late === undefined;',
          'export const holds = () => on() || isFirst;',
        ],
        '',
        "import '../lib/late';",
      ),
      'lib/late.ts': 'export const late = (globalThis.late = 1);',
      ...trap('harmless', [`export const spare = () => ${pick(1, 0)};`, 'export const holds = () => on() || 1;']),
    };
    const sources = Object.keys(files).filter((name) => name.startsWith('src/'));
    const verdictOf = (name) => (name.includes('harmless') ? 'Survived' : pick('Survived', 'Killed'));
    return {
      files: { ...files, 'faultline.config.json': { ...CONFIG['faultline.config.json'], mutate: ['src/*.ts'] } },
      verdicts: Object.fromEntries(sources.map((name) => [name, verdictOf(name)])),
    };
  };
  return springTraps(
    'vitest run --globals',
    [0, 1].map((side) => sideOf((...sides) => sides[side])),
    { type: 'module' },
  );
});
