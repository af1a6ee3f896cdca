// Edits that change a verdict, though the mutant's own function and its tests stay as they are. Each tempts the rule that
// goes by functions into keeping that verdict.
import { mutatorNames } from '@faultline/instrumenter';

/** Leaves each trap one mutant. */
export const ONLY_BOOLEANS = { excludedMutations: [...mutatorNames].filter((name) => name !== 'BooleanLiteral') };

const ON = 'function on() { return true; }';

/**
 * `source` gives the code before and after the edit, with what `pick` chooses. It exports `holds`, which the test
 * asserts unless there are `tests`. The mutant survives before the edit and is killed after, or `turns` the other way.
 */
export const TRAPS = {
  'a function that only the mutant leads into': {
    source: (pick) => [ON, `function spare() { return ${pick(1, 0)}; }`, 'exports.holds = () => on() || spare();'],
  },
  'such a function, which has killed it': {
    source: (pick) => [ON, `function spare() { return ${pick(0, 1)}; }`, 'exports.holds = () => on() || spare();'],
    turns: ['Killed', 'Survived'],
  },
  'such a function, entered as the file loads': {
    source: (pick) => [
      `const spare = () => ${pick(1, 0)};`,
      'const value = true || spare();',
      'exports.holds = () => value;',
    ],
  },
  'such a function, within another': {
    source: (pick) => [
      ON,
      `function make() { return () => ${pick(1, 0)}; }`,
      'const spare = make();',
      'exports.holds = () => on() || spare();',
    ],
  },
  'a function that the test enters with no mutant too': {
    source: (pick) => [ON, `function least() { return ${pick(0, 1)}; }`, 'exports.holds = () => on() >= least();'],
  },
  'a function that only a test before the killer enters': {
    source: (pick) => [
      ON,
      'let mend;',
      `exports.prepare = () => { ${pick('', 'mend = () => 1;')} return 1; };`,
      'exports.holds = () => (mend ? mend() : 0) + on();',
    ],
    // A slow first test makes it worth trying the second by itself.
    tests: [
      "it('prepares', () => { if (typeof tiny === 'object') tiny.spend(100); ok(source.prepare()); });",
      "it('holds', () => { ok(source.holds()); });",
    ],
    turns: ['Killed', 'Survived'],
  },
  'the parameters of a function that is never entered': {
    source: (pick) => [
      ON,
      `function spare(${pick('a', 'a = 1')}) { return a; }`,
      'exports.holds = () => on() || spare.length;',
    ],
  },
  'a new declaration, which is hoisted': {
    source: (pick) => [
      ON,
      "exports.holds = () => on() || typeof late === 'undefined';",
      pick('', 'function late() {}'),
    ],
  },
  'a function that a written-in mutant leads into': {
    source: (pick) => [
      ON,
      'void String(on);',
      `function spare() { return ${pick(1, 0)}; }`,
      'exports.holds = () => on() || spare();',
    ],
  },
  'a function whose lines move a frame of a stack': {
    source: (pick) => [
      ON,
      "const lineOfCaller = () => Number(/(\\d+):\\d+\\)?$/.exec(new Error().stack.split('\\n')[2])[1]);",
      'const top = lineOfCaller();',
      `function spare() { return ${pick('1', '(\n\n\n\n\n\n\n\n\n\n1)')}; }`,
      'exports.holds = () => on() || lineOfCaller() - top < 8;',
    ],
  },
  'a function that is read as text': {
    source: (pick) => [
      ON,
      `exports.spare = () => '${pick('yes', 'no')}';`,
      "exports.holds = () => on() || /y.s/.test(exports['spare']);",
    ],
    needsRuntime: true,
  },
  'a function in a file that the test reads': {
    source: (pick) => [
      ON,
      `exports.spare = () => 'is-${pick('kept', 'gone')}';`,
      "exports.holds = (text) => on() || text.includes(['is', 'kept'].join('-'));",
    ],
    tests: (file) => [`it('holds', () => { ok(source.holds(require('node:fs').readFileSync('${file}', 'utf8'))); });`],
    needsRuntime: true,
  },
  'a function that the mutant leads into in a thread': {
    source: (pick) => [ON, `function spare() { return ${pick(1, 0)}; }`, 'exports.holds = () => on() || spare();'],
    tests: (file) => [
      "it('holds', async () => {",
      `  const code = "require('node:worker_threads').parentPort.postMessage(require('./${file}').holds())";`,
      "  const thread = new (require('node:worker_threads').Worker)(code, { eval: true });",
      "  ok((await require('node:events').once(thread, 'message'))[0]);",
      '});',
    ],
    needsRuntime: true,
  },
};

/** An edit that can change no verdict, though it moves the mutant. */
export const HARMLESS = {
  source: (pick) => [`exports.spare = () => { ${pick('', '\nvoid 0;')} };`, ON, 'exports.holds = () => on();'],
  turns: ['Killed', 'Killed'],
};

/** The files of the traps, before the edit if `side` is 0 and after it if 1, and the verdicts by source file. */
export function setTraps(traps, side, header = []) {
  const [files, verdicts] = [{}, {}];
  for (const [name, { source, tests, turns = ['Survived', 'Killed'] }] of Object.entries(traps)) {
    const stem = name.replace(/\W+/g, '-');
    const file = `src/${stem}.js`;
    files[file] = source((...sides) => sides[side]).join('\n');
    files[`test/${stem}.test.js`] = [
      ...header,
      "const { ok } = require('node:assert');",
      `const source = require('../${file}');`,
      ...(typeof tests === 'function' ? tests(file) : (tests ?? ["it('holds', () => { ok(source.holds()); });"])),
    ].join('\n');
    verdicts[file] = turns[side];
  }
  return { files, verdicts };
}

export function trappedVerdicts({ files }) {
  const tried = ({ status }) => status !== 'Ignored';
  return Object.fromEntries(
    Object.entries(files).map(([name, { mutants }]) => [
      name,
      mutants
        .filter(tried)
        .map(({ status }) => status)
        .join(),
    ]),
  );
}
