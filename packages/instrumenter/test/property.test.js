// Instrumented, a program behaves as the original with no mutant on, and as the written-in mutant with one on.
// A mutant that its probe never sees give another value changes nothing.
import vm from 'node:vm';
import { SourceText } from '@faultline/plugin-kit';
import { expect, it } from 'vitest';
import { generateProgram } from './programs.js';
import { instrumented, lineCount, Probes, Switchboard, writtenIn } from './support.js';

const FIRST_SEED = Number(process.env.FAULTLINE_SEED ?? 1);
const PROGRAMS = Number(process.env.FAULTLINE_PROGRAMS ?? 25);
const RUNAWAY = 'runaway';
const SNIPPETS = [
  'a',
  'b + 1',
  'a, b',
  'c || 0',
  '-',
  '*',
  '',
  '() => a',
  '{}',
  'log(b);',
  'var a;',
  '; let b;',
  'a = 3',
  'o?.n',
  'a // c\n',
  'return',
  'break;',
  'else',
  '...[a]',
];

const board = new Switchboard();
const context = vm.createContext({});
vm.runInContext('Function.prototype.toString = () => "function"', context);

function seeded(seed) {
  return () => {
    seed = (seed + 0x9e3779b9) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  };
}

/** Gives a function that runs the program from a fresh state and tells all that it did. */
function compile(code) {
  const parameters = ['__faultline__', 'log', 'turn', 'small', 'tag', 'o', 'a', 'b', 'c'];
  // The inner function lets a program start with a directive and declare any name.
  const program = vm.compileFunction(`(function () {${code}\n})(); log(a, b, c, o.n)`, parameters, {
    parsingContext: context,
  });
  return () => {
    const trace = [];
    let turns = 0;
    const turn = () => {
      if (++turns > 300) throw new Error(RUNAWAY);
    };
    const show = (_, item) =>
      typeof item === 'function' ? `function ${item.name}` : typeof item === 'object' ? item : `${typeof item} ${item}`;
    const log = (...values) => (trace.push(JSON.stringify(values, show)), values[0]);
    const small = (item) => (typeof item === 'number' ? item : String(item).slice(0, 5));
    const o = { n: 1, list: [2], text: ' t ', self: Object.prototype.valueOf };
    try {
      program(board, log, turn, small, (texts, item) => texts.raw.join(item), o, 1, 2, 'c');
    } catch (error) {
      trace.push(`threw ${error.name}`);
    }
    // Sloppy code may have made globals.
    for (const name of Object.keys(context)) delete context[name];
    return turns > 300 || trace.includes('threw RangeError') ? RUNAWAY : trace;
  };
}

function plainRun(code) {
  return compile(code.replaceAll('/*turn*/', 'turn(),').replaceAll('/*update*/', 'turn()'))();
}

/** Edits of a few tokens anywhere. Most do not parse, and are left out by the instrumenter. */
function randomEdits(content, random) {
  const source = new SourceText(content);
  const tokens = [...content.matchAll(/\/\*.*?\*\/|\w+|\S/g)];
  return Array.from({ length: 60 }, () => {
    const first = Math.floor(random() * tokens.length);
    const span = tokens.slice(first, first + 1 + Math.floor(random() ** 2 * 6));
    const [start, end] = [span[0].index, span.at(-1).index + span.at(-1)[0].length];
    const location = { start: source.positionOf(start), end: source.positionOf(end) };
    return { location, mutatorName: 'Edit', replacement: SNIPPETS[Math.floor(random() * SNIPPETS.length)] };
  }).filter(({ location }) => !/\/\*[tu]|for|while/.test(source.slice(location)));
}

it('holds for generated programs, with built-in and proposed mutants, with and without coverage', async () => {
  const checked = { builtIn: 0, proposed: 0, changed: 0, uninfected: 0 };
  for (let seed = FIRST_SEED; seed < FIRST_SEED + PROGRAMS; seed++) {
    const random = seeded(seed);
    const content = generateProgram(random);
    const options = {
      mutator: { level: 'advanced' },
      proposed: randomEdits(content, random),
      coverage: seed % 2 === 0,
      probes: seed % 5 > 0,
    };
    const file = await instrumented(content, options);
    const where = `seed ${seed}:\n${content}\n`;
    expect(file.skipped, where).toBeUndefined();
    expect(lineCount(file.instrumented), where).toBe(lineCount(content));

    const [original, switched] = [plainRun(content), compile(file.instrumented)];
    board.set({ recordReach: true });
    board.probes = new Probes();
    expect(switched(), where).toEqual(original);
    const reach = board.takeReach();
    const reached = new Map(reach.flatMap((site, index) => (index % 2 === 0 ? [[site, reach[index + 1]]] : [])));
    const probed = board.probes.results([]);

    for (const mutant of file.mutants) {
      const text = writtenIn(file, mutant);
      const [expected, what] = [plainRun(text), `${where}with the mutant:\n${text}\n`];
      if (!reached.has(mutant.switch?.site ?? mutant.nearSite ?? file.loadSite))
        expect(expected, what).toEqual(original);
      const seen = probed.find(({ id, site, count }) => id === mutant.probe?.id && count === reached.get(site));
      if (mutant.probe?.isExact && seen?.mutants[mutant.probe.index].testIds.length === 0) {
        expect(expected, what).toEqual(original);
        checked.uninfected++;
      }
      if (!mutant.switch) continue;
      board.set({ mutant: mutant.switch, stepBudget: expected === RUNAWAY ? 1 : 100_000 });
      const actual = switched();
      // A runaway only has to end.
      if (expected !== RUNAWAY) expect(actual, what).toEqual(expected);
      checked[mutant.mutatorName === 'Edit' ? 'proposed' : 'builtIn']++;
      if (String(expected) !== String(original)) checked.changed++;
    }
  }
  expect(checked.builtIn).toBeGreaterThan(40 * PROGRAMS);
  expect(checked.proposed).toBeGreaterThan(2 * PROGRAMS);
  expect(checked.uninfected).toBeGreaterThan(PROGRAMS / 2);
  expect(checked.changed).toBeGreaterThan(10 * PROGRAMS);
});
