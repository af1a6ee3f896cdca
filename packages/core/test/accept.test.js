import fs from 'node:fs';
import path from 'node:path';
import { runNotes } from '@faultline/plugin-kit/report';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { readAccepted, writeAccepted } from '../src/selection/accepted/file.js';
import { committed, faultline, folderWith, read, write } from './command-support.js';
import { mutantsOf, PAIR, PAIR_VERDICTS, run, sourceOf, testsOf, tinyProject } from './tiny-project.js';

vi.mock('../src/workers/worker-process.js', () => import('./local-process.js'));

const FILE = 'faultline.accepted.json';
const A = 'test/a.test.js';
const killsCalled = { [A]: `${PAIR[A]}\nit('kills', () => on.called());` };
const notesOf = ({ report }) =>
  runNotes(report)
    .flatMap(({ text, items }) => [text, ...items])
    .join('\n');

async function ranOnce(files = PAIR, config = {}) {
  const root = tinyProject(files, { reporters: ['json'], ...config });
  const { mutants, report } = await run(root);
  const accept = (...args) => faultline('accept', ...args.map((word) => mutants[word]?.id ?? word), '--root', root);
  const names = new Map(Object.entries(mutants).map(([name, { id }]) => [id, name]));
  return {
    root,
    report,
    mutants,
    accept,
    entries: () =>
      readAccepted({ root })
        .map(({ id }) => names.get(id))
        .sort(),
  };
}

describe('accept', () => {
  it.each([{}, { incremental: true }])(
    'takes an equivalent mutant out of the score until its entry goes, with %j',
    async (config) => {
      const { root, accept } = await ranOnce(PAIR, config);
      expect((await accept('called', 'unused', '--reason', 'Nobody looks.')).stdout).toContain(
        'Mutation score: 66.67%',
      );
      const ignored = { status: 'Ignored', statusReason: 'Nobody looks.', accepted: 'equivalent' };
      expect(mutantsOf(JSON.parse(read(root, 'reports/mutation/mutation.json'))).called).toMatchObject(ignored);
      const again = await run(root);
      expect(again.mutants).toMatchObject({ called: ignored, unused: ignored });
      expect(Boolean(again.details.time)).toBe(!config.incremental);
      fs.rmSync(path.join(root, FILE));
      expect((await run(root)).verdicts).toEqual(PAIR_VERDICTS);
    },
  );

  it('hides no other mutant of the same code', async () => {
    const files = {
      'src/a.js': 'exports.least = (a, b) => (a <= b ? a : b);',
      [A]: testsOf('src/a.js', { picks: 'on.least(1, 2) === 1' }),
    };
    const { root, report, accept } = await ranOnce(files);
    const verdictsOf = ({ files }) =>
      Object.fromEntries(files['src/a.js'].mutants.map((one) => [one.replacement, one.status]));
    await accept(
      report.files['src/a.js'].mutants.find(({ replacement }) => replacement === 'a < b').id,
      '--reason',
      'Equal.',
    );
    expect(verdictsOf((await run(root)).report)).toMatchObject({
      'a < b': 'Ignored',
      'a > b': 'Killed',
      true: 'Survived',
    });
  });

  it('lets --failOnNew pass known mutants, wherever they move, and fail on a new one', async () => {
    const { root, accept } = await ranOnce();
    expect((await run(root, { failOnNew: true })).gateFailures).toEqual([
      expect.stringContaining('3 undetected mutants are not in'),
    ]);
    await accept('loose', '--reason', 'Kept.');
    await accept('--all');
    write(root, { 'src/a.js': `\n\n${PAIR['src/a.js']}` });
    expect(await run(root, { failOnNew: true })).toMatchObject({ gateFailures: [], score: 50 });
    expect((await faultline('verify', '--root', root)).code).toBe(1);
    expect((await faultline('verify', '--failOnNew', '--root', root)).code).toBe(0);
    write(root, { 'src/b.js': sourceOf('other', 'loose', 'added') });
    const { gateFailures, mutants } = await run(root, { failOnNew: true });
    expect(gateFailures).toEqual([expect.stringContaining(`is not in ${FILE}: ${mutants.added.id} (src/b.js:3).`)]);
    expect((await run(root, { failOnNew: true, mutate: ['src/a.js'] })).gateFailures).toEqual([]);
  });

  it('gates shards, and their merge', async () => {
    const { root, accept } = await ranOnce();
    await accept('called', 'unused', '--reason', 'Same.');
    const failures = [];
    for (const index of [1, 2]) {
      const jsonReporter = { fileName: `reports/shards/${index}.json` };
      failures.push((await run(root, { shard: `${index}/2`, failOnNew: true, jsonReporter })).gateFailures.length);
    }
    const merge = async () =>
      (await faultline('merge', path.join(root, 'reports/shards'), '--failOnNew', '--root', root)).code;
    expect([failures, await merge()]).toEqual([[0, 1], 1]);
    await accept('--all');
    expect(await merge()).toBe(0);
  });

  it('tells of entries that are killed or gone, within what was run, and prunes just those', async () => {
    const { root, accept, entries, mutants } = await ranOnce();
    await accept('called', '--reason', 'Mistaken.');
    await accept('--all');
    write(root, killsCalled);
    for (const name of ['src/b.js', 'test/b.test.js']) fs.rmSync(path.join(root, name));
    for (const part of [{ mutate: ['src/a.js:1-1'] }, { mutate: ['src/a.js:1-1'], mutator: { level: 'basic' } }]) {
      expect(notesOf(await run(root, part))).not.toMatch(/killed|gone/);
      await accept('--prune');
      expect(entries()).toEqual(['called', 'loose', 'unused']);
    }
    write(root, { 'src/a.js': sourceOf('checked', 'called') });
    const whole = await run(root);
    expect(whole.verdicts.called).toBe('Killed');
    expect(notesOf(whole)).toMatch(
      new RegExp(`1 accepted mutant is now killed.*\n.*${mutants.called.id}.*\n2 accepted mutants are gone`),
    );
    expect((await accept('--prune')).stdout.match(/Dropped/g)).toHaveLength(3);
    expect(entries()).toEqual([]);
  });

  it('lists, with --since, the entries that the change adds or makes equivalent', async () => {
    const { root, accept, mutants } = await ranOnce();
    await accept('--all');
    writeAccepted(
      { root },
      readAccepted({ root }).filter(({ id }) => id !== mutants.loose.id),
    );
    committed(root);
    await accept('--all');
    await accept('called', '--reason', 'Trust me.');
    const result = await run(root, { since: 'main', failOnNew: true });
    expect(result.details.accepted.added.map(({ id }) => id)).toEqual([mutants.called.id, mutants.loose.id]);
    expect(notesOf(result)).toMatch(/This change adds 2 mutants.*\n.*\(equivalent: Trust me\.\)\n/);
  });

  it('refuses what it cannot record, and writes nothing', async () => {
    const { root, accept } = await ranOnce();
    for (const [args, message] of [
      [[], 'Say what to accept'],
      [['called'], '--reason'],
      [['called', '--reason', ' '], 'The reason is empty'],
      [['--all', '--reason', 'All.'], 'needs the ids'],
      [['called', 'checked', '--reason', 'Same.'], 'is not equivalent'],
      [['called', 'nonesuch', '--reason', 'Same.'], 'no mutant with the id "nonesuch"'],
    ])
      expect(await accept(...args)).toMatchObject({ code: 2, message: expect.stringContaining(message) });
    expect(fs.existsSync(path.join(root, FILE))).toBe(false);
  });
});

describe('the accepted file', () => {
  const ENTRIES = [
    { file: 'src/a.js', id: 'z', mutator: 'M', original: 'a <= b', replacement: 'a < b', reason: 'Même "chose".' },
    { file: 'src/b.js', id: 'a' },
  ];
  const TEXT = `{
  "version": 1,
  "mutants": [
    { "file": "src/a.js", "id": "z", "mutator": "M", "original": "a <= b", "replacement": "a < b", "reason": "Même \\"chose\\"." },
    { "file": "src/b.js", "id": "a" }
  ]
}
`;
  const readFrom = (content) => readAccepted({ root: folderWith({ [FILE]: content }) });

  it('is sorted, with an entry a line whatever its text', () => {
    const root = folderWith();
    writeAccepted({ root }, ENTRIES.toReversed());
    expect(read(root, FILE)).toBe(TEXT);
    const text = fc.string({ unit: fc.constantFrom(...'a "\\\n\r<=é{,') });
    const check = (original, reason) => {
      const entries = [{ file: 'a', id: 'a', original, reason: `<<<<<<< ${reason}` }];
      writeAccepted({ root }, entries);
      expect([readAccepted({ root }), read(root, FILE).split('\n').length]).toEqual([entries, 7]);
    };
    fc.assert(fc.property(text, text, check), { seed: 3, numRuns: 40 });
  });

  it.each([
    ['a byte-order mark and CRLF', `\uFEFF${TEXT.replaceAll('\n', '\r\n')}`],
    ['UTF-16', Buffer.from(`\uFEFF${TEXT}`, 'utf16le')],
    ['another layout', JSON.stringify(JSON.parse(TEXT), undefined, '\t')],
    ['a comment and a last comma', TEXT.replace('"a" }', '"a" }, // Old.')],
    ['backslashes', TEXT.replace('src/b', 'src\\\\b')],
    ['an entry twice', TEXT.replace('"a" }', '"a" },\n{ "file": "src/a.js", "id": "z" }')],
  ])('reads the same with %s', (_, content) => expect(readFrom(content)).toEqual(ENTRIES));

  it.each([
    [TEXT.replace('    { "file": "src/b', '<<<<<<< HEAD\n$&'), /accepted\.json:5 has a merge conflict/],
    [TEXT.replace('"version": 1', '"version": 2'), /newer Faultline/],
    ['[]', /needs "version": 1/],
    ['', /is empty/],
    [TEXT.replace('"reason"', '"reasom"'), /Entry 1 .* unknown field "reasom"\. Did you mean "reason"/],
    [TEXT.replace('"id": "a"', '"id": 7'), /Entry 2 .* text in quotes as its "id"/],
  ])('names the flaw in %j', (content, message) => expect(() => readFrom(content)).toThrow(message));
});
