// Node's own loaders are the truth: every warm trial must see what a new process sees.
import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import { outputsOf } from './support.js';

const DRIVER = `
  const modules = require('@faultline/runtime').projectModules();
  (async () => {
    const logs = {};
    for (const name of JSON.parse(process.argv[3])) {
      const file = process.cwd() + '/' + name + '/main.js';
      logs[name] = [];
      for (let round = 0; round < (process.argv[2] === 'warm' ? 3 : 1); round++) {
        const lines = [];
        globalThis.log = (...values) => void lines.push(values);
        globalThis.attempt = (act) => { try { return act(); } catch (error) { return error.code ?? error.name; } };
        if (process.argv[2] === 'warm') modules.reset(process.cwd());
        await modules.import(file).catch((error) => log('fails', error.code ?? error.name));
        logs[name].push(lines);
      }
    }
    console.log(JSON.stringify(logs));
  })();`;

const COUNTER = 'export let count = 0; export function add() { count++; } export default count;';

const PROGRAMS = {
  'live bindings': {
    'main.js': `import first, { count, add } from './a.js'; import * as all from './a.js';
      add(); log(first, count, all.count, { count }, attempt(() => (count = 5)) === 5, attempt(() => (all.count = 5)));`,
    'a.js': COUNTER,
  },
  'shadowed imports': {
    'main.js': `import { count, add } from './a.js';
      const of = (count) => count; { let add = 3; log(add); } try { throw 4; } catch (count) { log(count); }
      class A { count = count; static add() { return typeof add; } } label: for (const count of [7]) log(count);
      log(of(2), new A(), A.add(), (function add() { return add.name; })(), (({ x = count }) => x)({}));`,
    'a.js': COUNTER,
  },
  'the receiver of an imported function': {
    'main.js': "import { self, Made } from './a.js'\nlog(self(), self``, self?.(), new Made(), this)\nself()",
    'a.js': 'export function self() { return typeof this; } export class Made { a = 1; }',
  },
  'a cycle': {
    'main.js': "import './a.js'; export function early() { return 1; } export let late = 2; export var plain = 3;",
    'a.js': "import { early, late, plain } from './main.js'; log(early(), attempt(() => late), plain);",
  },
  'exports of other modules': {
    'main.js':
      "import * as all from './a.js'; all.add(); log(Object.keys(all), all.n, all.inner.count, all['a b'], all[Symbol.toStringTag]);",
    'a.js': `export * from './b.js'; export * from './c.js'; export * as inner from './b.js';
      export { count as n, count as 'a b' } from './b.js';`,
    'b.js': COUNTER,
    'c.js': "export { add } from './b.js'; export const more = 2;",
  },
  'names of default exports': {
    'main.js': "import a from './a.js'; import b from './b.js'; import c from './c.js'; log(a.name, b.name, c.name);",
    'a.js': 'export default function () {}',
    'b.js': 'export default class {}',
    'c.js': 'export default () => {};',
  },
  'a missing export': { 'main.js': "import { none } from './a.js'; log(1);", 'a.js': 'log(0);' },
  'a missing file': { 'main.js': "import './none.js';" },
  'an error, which a second import meets too': {
    'main.js': "for (const _ of [1, 2]) await import('./a.js').catch(({ message }) => log(message));",
    'a.js': "log('runs'); throw new Error('no');",
  },
  'import.meta': {
    'main.js':
      "log(import.meta.url.endsWith('/main.js'), import.meta.resolve('./a.js').endsWith('/a.js'), typeof require, typeof module);",
  },
  'CommonJS and JSON': {
    'main.js': `import all, { next } from './a.cjs'; import data from './a.json' with { type: 'json' };
      log(next(), all.next(), data.count++, (await all.later()).count);`,
    'a.cjs': "let count = 0; exports.next = () => ++count; exports.later = () => import('./b.js');",
    'a.json': { count: 1 },
    'b.js': COUNTER,
  },
  'require of an ES module': {
    'main.js': "import { add } from './a.js'; import read from './b.cjs'; add(); log(read());",
    'a.js': COUNTER,
    'b.cjs': "module.exports = () => [require('./a.js').count, attempt(() => require('./c.js'))];",
    'c.js': 'await 0;',
  },
  'the members, cycles and errors of CommonJS modules': {
    'main.js': "import './a.cjs';",
    'a.cjs': `exports.early = 1; log(require('./b.cjs'), require('./c.cjs') === require('./c.cjs'));
      log(attempt(() => require('./throws.cjs')), attempt(() => require('./throws.cjs')));
      delete require.cache[require.resolve('./c.cjs')]; require('./c.cjs');
      require.cache[require.resolve('./c.cjs')] = { exports: 'a stub' }; log(require('./c.cjs'));
      log(module.children.map(({ id, loaded, parent }) => [id?.slice(-5), loaded, parent === module]));`,
    'b.cjs': "module.exports = [{ ...require('./a.cjs') }, require('./c.cjs'), module.loaded, module.paths.length];",
    'c.cjs': "log('c'); module.exports = {};",
    'throws.cjs': "log('again'); throw new RangeError();",
  },
  'a require that is mocked after it has been answered': {
    'main.js': "import './a.cjs';",
    'a.cjs': `const Module = require('module'); const read = () => require('./b.cjs');
      const withHook = (owner, name, hook) => { const real = owner[name]; owner[name] = hook(real); log(read()); owner[name] = real; };
      log(read());
      withHook(Module, '_load', () => () => 'loaded');
      withHook(Module.prototype, 'require', () => () => 'required');
      delete require.cache[require.resolve('./b.cjs')];
      withHook(Module, '_resolveFilename', (real) => (_, ...rest) => real('./c.cjs', ...rest));`,
    'b.cjs': "module.exports = 'b';",
    'c.cjs': "module.exports = 'c';",
  },
  'state in packages': {
    'main.js': "import { add, count } from 'modern'; import old from 'old'; add(); log(count, ++old.count);",
    'node_modules/modern/package.json': { type: 'module', exports: { import: './a.js' } },
    'node_modules/modern/a.js': COUNTER,
    'node_modules/old/index.js': 'exports.count = 0;',
  },
};

const module = fc.record({
  imports: fc.uniqueArray(fc.nat(4), { maxLength: 3 }),
  waits: fc.nat(3).map((n) => n === 0),
});
const nameOf = (at) => (at === 0 ? 'main.js' : `${at}.js`);
for (const [index, graph] of fc
  .sample(fc.array(module, { minLength: 5, maxLength: 5 }), { seed: 1, numRuns: 100 })
  .entries()) {
  const textOf = ({ imports, waits }, at) =>
    `${imports.map((other) => `import './${nameOf(other)}';`).join('')} log(${at}); ${waits ? `await new Promise(setImmediate); log(-${at});` : ''}`;
  PROGRAMS[`the order of evaluation in graph ${index}`] = Object.fromEntries(
    graph.map((one, at) => [nameOf(at), textOf(one, at)]),
  );
}

let plain, warm;

beforeAll(async () => {
  const files = Object.entries(PROGRAMS).flatMap(([folder, own]) =>
    Object.entries(own).map(([name, text]) => [`${folder}/${name}`, text]),
  );
  const names = JSON.stringify(Object.keys(PROGRAMS));
  [plain, warm] = await outputsOf(
    { 'driver.cjs': DRIVER, ...Object.fromEntries(files) },
    ['plain', names],
    ['warm', names],
  );
});

it.each(Object.keys(PROGRAMS))('does as Node does with %s', (name) => {
  const [expected] = plain[name];
  expect(expected).not.toEqual([]);
  expect(warm[name]).toEqual([expected, expected, expected]);
});
