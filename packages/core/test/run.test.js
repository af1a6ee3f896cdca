import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { read, write } from './command-support.js';
import { isLive, PAIR, PAIR_VERDICTS, pluginFile, run, sourceOf, testsOf, tinyProject } from './tiny-project.js';

vi.mock('../src/workers/worker-process.js', () => import('./local-process.js'));

const withPlugin = (kind, value, config, files = PAIR, needs = []) =>
  tinyProject({ ...files, 'mine.mjs': pluginFile(kind, 'mine', value, needs) }, { plugins: ['./mine.mjs'], ...config });
const withReporter = (reporter, ...rest) => withPlugin('Reporter', reporter, { reporters: ['mine'] }, ...rest);
const journalsIn = (root) => fs.readdirSync(root, { recursive: true }).filter((name) => name.endsWith('.jsonl'));

describe('a run', () => {
  it('reports each mutant with its tests, and tells the reporters as it goes', async () => {
    const events = [];
    const methods = ['onBaselineReady', 'onPlanReady', 'onMutantTested', 'onReportReady', 'wrapUp'];
    const reporter = Object.fromEntries(methods.map((name) => [name, (event) => void events.push([name, event])]));
    const slow = testsOf('src/a.js', {
      checks: '(tiny.spend(7), on.checked())',
      calls: '(tiny.spend(20), void on.called())',
    });
    const root = withReporter(reporter, { ...PAIR, 'test/a.test.js': slow });
    const { report, details, mutants, verdicts, log, ...result } = await run(root);

    expect(verdicts).toEqual(PAIR_VERDICTS);
    expect(result).toEqual({ score: 40, gateFailures: [], interrupted: false });
    expect(mutants.other).toEqual({
      ...{ id: expect.any(String), mutatorName: 'BooleanLiteral', replacement: 'false', status: 'Killed' },
      ...{ statusReason: 'others failed', testsCompleted: 1, static: false, coveredBy: ['2'], killedBy: ['2'] },
      location: { start: { line: 1, column: 23 }, end: { line: 1, column: 27 } },
    });
    expect(mutants.unused.coveredBy).toEqual([]);
    expect(report).toMatchObject({ schemaVersion: '2', projectRoot: root, framework: { name: 'Faultline' } });
    expect(report.files['src/b.js']).toMatchObject({ language: 'javascript', source: PAIR['src/b.js'] });
    expect(report.testFiles['test/b.test.js']).toEqual({
      source: PAIR['test/b.test.js'],
      tests: [
        { id: '2', name: 'others', location: { start: { line: 2, column: 1 } } },
        { id: '3', name: 'loosely', location: { start: { line: 3, column: 1 } } },
      ],
    });
    expect(details).toEqual({
      startedAt: expect.any(String),
      mutate: ['src/*.js'],
      ...{
        version: 1,
        sourceDigest: expect.stringMatching(/^\w{32}$/),
        trials: { warm: 6, cold: 0, controls: expect.any(Number) },
      },
      ...{ coldFiles: [], flakyTests: [], quarantine: [], skippedFiles: [], notices: [] },
      time: expect.objectContaining({ floor: 27, workers: 1 }),
    });
    expect(Object.keys(details.time.stages)).toEqual(['startUp', 'instrumenting', 'baseline', 'trials']);
    expect(log).toMatch(/Found 10 mutants in 2 files\.\n.*With no mutant, 4 tests passed\.\n$/);

    expect(events.map(([name]) => name)).toEqual(methods.toSpliced(2, 1, ...Array(10).fill('onMutantTested')));
    expect(events[0][1].tests[1]).toEqual({ id: '1', name: 'calls', file: 'test/a.test.js', line: 3, durationMs: 20 });
    expect(
      events[1][1].mutants.filter(({ mutant }) => isLive(mutant)).map(({ expectedMs }) => Math.sign(expectedMs)),
    ).toEqual([1, 1, 0, 1, 1]);
    expect(events.map(([, event]) => event)).toContainEqual({ ...mutants.called, fileName: 'src/a.js' });
    expect(journalsIn(root)).toEqual([]);
  });

  it('lists all killers and reaching tests in order, and marks what is static or ignored', async () => {
    const root = tinyProject({
      'src/z.js': `${sourceOf('both')}exports.early = true;\n// faultline-disable-next-line all: Why not\n${sourceOf('left')}`,
      'test/a.test.js': testsOf('src/z.js', { first: 'on.both()' }),
      'test/z.test.js': testsOf('src/z.js', { second: 'on.both()', third: 'void tiny.spend(3)' }),
    });
    const { mutants, details } = await run(root, { disableBail: true });
    expect(mutants.both).toMatchObject({ coveredBy: ['0', '1'], killedBy: expect.arrayContaining(['0', '1']) });
    expect(mutants.early).toMatchObject({ status: 'Survived', static: true, coveredBy: [] });
    expect([mutants.left.status, mutants.left.statusReason, mutants.left.coveredBy]).toEqual([
      'Ignored',
      'Why not',
      undefined,
    ]);
    expect(details).toMatchObject({ allKillers: true, time: { floor: 3 } });
  });

  it('takes a shard, and stops after the baseline when asked', async () => {
    const root = tinyProject(PAIR, { thresholds: { break: 90 } });
    const shard = await run(root, { shard: '2/2' });
    expect(shard.verdicts).toEqual({ other: 'Killed', loose: 'Survived' });
    expect(Object.keys(shard.report.files)).toEqual(['src/b.js']);
    expect(shard).toMatchObject({ gateFailures: [], details: { shard: { index: 2, count: 2 } } });
    const dry = await run(root, { dryRunOnly: true, incremental: true });
    expect(dry).toMatchObject({ score: null, gateFailures: [], interrupted: false, verdicts: { checked: 'Pending' } });
    expect(dry.details.trials).toEqual({ warm: 0, cold: 0, controls: 0 });
    expect(fs.existsSync(path.join(root, 'reports/faultline-incremental.json'))).toBe(false);
  });

  it('refuses a spoilt history before any test runs', async () => {
    const root = tinyProject({ ...PAIR, 'past.json': '{', 'test/a.test.js': 'throw 1' }, { history: 'past.json' });
    await expect(run(root)).rejects.toThrow('past.json');
  });

  it('gives a partial report when it is interrupted, and goes on from there', async () => {
    const stop = new AbortController();
    const root = withReporter({ onMutantTested: ({ status }) => status === 'Survived' && stop.abort() });
    const cut = await run(root, {}, stop.signal);
    expect([cut.interrupted, [cut.verdicts.called, cut.verdicts.loose].sort()]).toEqual([
      true,
      ['Pending', 'Survived'],
    ]);
    expect(journalsIn(root)).toHaveLength(1);
    const resumed = await run(root, { resume: true });
    expect([resumed.verdicts, resumed.details.reused]).toEqual([PAIR_VERDICTS, 1]);
  });

  it('counts coverage for a reporter that needs it', async () => {
    const files = { 'src/a.js': 'exports.pick = (n) => (n ? 1 : 2);\n', 'src/none.js': 'let n;\n' };
    const tests = { 'test/a.test.js': testsOf('src/a.js', { picks: 'on.pick(1) + on.pick(1)' }) };
    const { details, report } = await run(withReporter({}, { ...files, ...tests }, ['coverage']));
    const { statements, functions, branches } = details.coverage['src/a.js'];
    const counts = [statements, functions, branches[0].arms].map((places) => places.map(({ count }) => count));
    expect(counts).toEqual([[1, 2], [2], [2, 0]]);
    expect(functions[0]).toEqual({ name: 'pick', count: 2, location: expect.any(Object) });
    expect(details.functions).toMatchObject({ 'src/a.js': [{ name: 'pick' }], 'src/none.js': [] });
    expect(Object.keys(report.files)).toEqual(['src/a.js', 'src/none.js']);
  });

  it('names what it could not read, and the language of the rest', async () => {
    const files = {
      'src/c.js': 'exports. = 1',
      'src/d.mts': sourceOf('d'),
      'src/e.vue': `<script>${sourceOf('e')}</script>`,
    };
    const stray = { 'src/f.js': '// Stryker disable next-line Nothing\nlet f;' };
    const { details, report, log } = await run(tinyProject({ ...PAIR, ...files, ...stray }, { mutate: ['src/*'] }));
    expect(details.skippedFiles).toEqual([{ file: 'src/c.js', reason: expect.stringContaining('Unexpected token') }]);
    expect(log).toMatch(/Skipped src\/c\.js\. .*\n.*src\/f\.js:1:\d+: .*Nothing/);
    expect(Object.values(report.files).map(({ language }) => language)).toEqual([
      'javascript',
      'javascript',
      'typescript',
      'html',
    ]);
  });

  it.each([
    [19, 0, []],
    [21, 50, []],
    [20, 46, [expect.stringMatching(/^20 of the 66 detected mutants timed out/)]],
  ])('doubts %i timeouts beside %i kills only if they are many', async (timeouts, kills, notices) => {
    const names = (stem, length) => Array.from({ length }, (_, index) => `${stem}${index}`);
    const root = tinyProject({
      'src/a.js': sourceOf(...names('t', timeouts), ...names('k', kills)),
      'test/a.test.js': testsOf('src/a.js', {
        all: `Object.keys(on).every((name) => on[name]() || (name[0] === 't' && (tiny.amend.overrun = 'steps')))`,
      }),
    });
    expect((await run(root)).details.notices).toEqual(notices);
  });
});

describe('a reporter', () => {
  const fail = () => {
    throw new Error('Broken');
  };

  it.each([[{ onPlanReady: fail }], [{ onBaselineReady: async () => fail() }], [{ onReportReady: fail }]])(
    'that fails is named, after the others have done their work: %o',
    async (broken) => {
      const tested = [];
      const root = withReporter({ ...broken, onMutantTested: (result) => tested.push(result) });
      await expect(run(root, { reporters: ['mine', 'json'] })).rejects.toMatchObject({
        message: 'The mine reporter failed: Broken',
        stack: expect.stringContaining('run.test.js'),
      });
      expect(tested.filter(isLive)).toHaveLength(broken.onReportReady ? 5 : 0);
      expect(read(root, 'reports/mutation/mutation.json')).toContain('"Killed"');
    },
  );

  it('can fail the run with a gate of its own', async () => {
    expect((await run(withReporter({ checkGates: () => ['Too low.'] }))).gateFailures).toEqual(['Too low.']);
  });
});

describe('a checker', () => {
  const checkerOf = (rest) => ({
    seen: [],
    init: async () => {},
    async check([mutant]) {
      this.seen.push(mutant);
      return {
        [mutant.id]: mutant.fileName === 'src/a.js' ? { status: 'compileError', reason: 'No' } : { status: 'passed' },
      };
    },
    ...rest,
  });
  const checkedBy = (checker, files) => run(withPlugin('Checker', checker, { checkers: ['mine'] }, files));
  const rejected = { called: 'CompileError', unused: 'CompileError' };

  it('overrules the tests, and sees no ignored mutant', async () => {
    const checker = checkerOf();
    const files = { ...PAIR, 'src/c.js': `// Stryker disable all\n${sourceOf('left')}` };
    const { verdicts, mutants } = await checkedBy(checker, files);
    expect(verdicts).toEqual({ ...PAIR_VERDICTS, ...rejected, checked: 'CompileError', left: 'Ignored' });
    expect(mutants.checked.statusReason).toBe('No');
    expect(checker.seen).toHaveLength(5);
    expect(Object.keys(checker.seen[0])).toEqual(['id', 'fileName', 'location', 'mutatorName', 'replacement']);
  });

  it('may ask for the survivors only', async () => {
    const checker = checkerOf({ scope: () => 'survivors' });
    expect((await checkedBy(checker)).verdicts).toEqual({ ...PAIR_VERDICTS, ...rejected });
    expect(checker.seen).toHaveLength(3);
  });

  it('that fails ends the run', async () => {
    await expect(checkedBy(checkerOf({ check: () => Promise.reject(new Error('Broken')) }))).rejects.toMatchObject({
      message: 'The mine checker failed: Broken',
      exitCode: 2,
    });
  });
});

describe('a source of mutants', () => {
  const at = (line) => ({ start: { line, column: 25 }, end: { line, column: 29 } });

  it('adds to the built-in ones or replaces them, within the files to mutate', async () => {
    const proposal = { fileName: 'src/a.js', location: at(1), mutatorName: 'Mine', replacement: '1' };
    const contexts = [];
    const propose = async (context) => (contexts.push(context), [proposal, { ...proposal, fileName: 'x.js' }]);
    const root = withPlugin('MutantSource', { propose }, { mutantSources: ['mine'] });
    const { verdicts, log } = await run(root);
    expect(verdicts).toEqual({ checked: 'Survived' });
    expect(log.match(/Left out.*/g)).toEqual(['Left out the mutants of x.js, which "mutate" does not include.']);
    expect(contexts[0].files[1]).toEqual({ name: 'src/b.js', content: PAIR['src/b.js'] });
    expect(contexts[0].builtInMutants.filter(isLive)).toHaveLength(5);
    expect(
      (await run(root, { mutantSources: ['builtin', 'mine'] })).report.files['src/a.js'].mutants.filter(isLive),
    ).toHaveLength(4);
  });

  it.each([
    [[], [true, true, false, false, false]],
    [['reach'], [true, false, false, false, false]],
  ])('that needs %j is told where mutants are wanted', async (needs, expected) => {
    let wanted;
    const propose = async ({ isWanted }) => {
      wanted = [...[1, 2, 4, 6].map((line) => isWanted('src/a.js', at(line))), isWanted('x.js', at(1))];
      return [];
    };
    const files = {
      'src/a.js': `${sourceOf('checked', 'missing')}// Stryker disable next-line all\n${sourceOf('ignored')}\n${sourceOf('outside')}`,
      'test/a.test.js': testsOf('src/a.js', { checks: 'on.checked() && on.ignored() && on.outside()' }),
    };
    await run(
      withPlugin(
        'MutantSource',
        { propose },
        { mutantSources: ['builtin', 'mine'], mutate: ['src/a.js:1-5'] },
        files,
        needs,
      ),
    );
    expect(wanted).toEqual(expected);
  });
});

describe('sources that no test loads', () => {
  const loading = (...names) => ({
    ...Object.fromEntries(names.map((name) => [name, sourceOf('a')])),
    'src/a.js': sourceOf('a'),
    'test/t.test.js': `${names.map((name) => `require('../${name}');`).join('')} it('passes', () => true);`,
  });

  it.each([
    [
      ['dist/z.js', 'dist/a.min.js'],
      /such as src\/a\.js\. They load dist\/a\.min\.js, which looks like built output\. Set "buildCommand"/,
    ],
    [['pkg/build/all.js'], /They load pkg\/build\/all\.js, which/],
    [['other.js', 'dist/a.txt'], /such as src\/a\.js\. If they should, check "mutate"/],
    [['src/lib/my.config.js'], /If they should, check "mutate"/],
  ])('end a run whose tests load %j', async (names, message) => {
    await expect(run(tinyProject(loading(...names)))).rejects.toThrow(message);
  });

  it.each([
    [['src/lib/z.js'], [expect.stringMatching(/^The tests load none of the files to mutate.*original files\.$/)]],
    [
      ['src/b.js', 'out/a.js'],
      [expect.stringMatching(/^The tests load out\/a\.js but not src\/a\.js\. If that is built/)],
    ],
    [['src/b.js', 'out/z.js'], []],
  ])('get at most a notice when the tests load %j', async (names, notices) => {
    expect((await run(tinyProject(loading(...names)))).details.notices).toEqual(notices);
  });

  it('are written in, if the tests run them out of sight', async () => {
    const root = tinyProject({ ...PAIR, 'src/c.js': sourceOf('never'), 'tiny.json': { partialReach: true } });
    write(root, {
      'test/b.test.js': `it('evaluates', () => {
        const on = {}, text = require('fs').readFileSync(tiny.root + '/src/b.js', 'utf8');
        return text.includes('__faultline__') || (new Function('exports', text)(on), on.other());
      });`,
    });
    expect((await run(root)).verdicts).toEqual({ ...PAIR_VERDICTS, never: 'NoCoverage' });
  });
});
