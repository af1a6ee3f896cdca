import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { verdictsOf } from '@faultline/test-helpers';
import { expect, it } from 'vitest';
import { gitIn, mutantsIn, shop } from './shop.js';
import { project } from './support.js';

/** On a branch of `main`. */
function repository(files = shop) {
  const made = project(files);
  const git = gitIn(made);
  const commit = () => (git('add', '--all'), git('commit', '--message', 'Change'));
  git('init', '--initial-branch', 'main');
  commit();
  git('switch', '--create', 'feature');
  const edit = (name, from, to) => made.write({ [name]: made.read(name).replace(from, to) });
  return { ...made, git, commit, edit };
}

const linesIn = (report) => [
  ...new Set(
    Object.entries(report.files).flatMap(([name, { mutants }]) =>
      mutants.map(({ location }) => `${name}:${location.start.line}`),
    ),
  ),
];

it('tests only the changed lines, with only the test files that matter, and gates on those', async () => {
  const repo = repository();
  repo.git('switch', 'main');
  repo.edit('src/stock.js', 'count + 10', '10 + count');
  repo.commit();
  repo.git('switch', 'feature');
  repo.edit('src/price.js', 'price > 100', 'price > 150');
  repo.commit();

  const { code } = await repo.cli('run', '--since', 'main', '--thresholds.break', '90', '--badge', 'badge.svg');
  expect(code).toBe(1);
  expect(linesIn(repo.report())).toEqual(['src/price.js:3']);
  expect(verdictsOf(repo.report())).toMatchObject({ '3:29 price >= 150': 'Survived', '3:29 false': 'Killed' });
  expect(Object.keys(repo.report().testFiles)).toEqual(['test/price.test.js']);
  expect(repo.git('status', '--short')).toBe('');
});

it('counts uncommitted and untracked files, and follows a rename that git has not been told of', async () => {
  const repo = repository({ ...shop, 'test/stock.test.js': "it('is here', () => {});" });
  repo.git('config', 'diff.noprefix', 'true');
  fs.renameSync(path.join(repo.root, 'src/stock.js'), path.join(repo.root, 'src/lager "é" 1.js'));
  repo.edit('src/lager "é" 1.js', 'count < 3', 'count < 4');
  repo.edit('src/price.js', 'net / 5', 'net * 0.2');
  repo.write({ 'src/new.js': 'exports.half = (n) => n / 2;\n' });
  const status = repo.git('status', '--short');

  const report = await repo.run({ since: 'main' });
  expect(linesIn(report)).toEqual(['src/lager "é" 1.js:1', 'src/new.js:1', 'src/price.js:2']);
  expect(repo.git('status', '--short')).toBe(status);
});

it('takes the mutants that a changed test file reaches, in a project below the top of its repository', async () => {
  const nested = Object.entries(shop).map(([name, content]) => [`app/${name}`, content]);
  const repo = repository({ ...Object.fromEntries(nested), '.gitignore': shop['.gitignore'] });
  repo.edit('app/test/price.test.js', 'isDear(200)', 'isDear(200) && !isDear(100)');

  const report = await repo.run({ root: path.join(repo.root, 'app'), since: 'main' });
  expect(linesIn(report)).toEqual([1, 2, 3].map((line) => `src/price.js:${line}`));
  expect(verdictsOf(report)['3:29 price >= 100']).toBe('Killed');
  expect(mutantsIn(report).map(({ status }) => status)).not.toContain('NoCoverage');
});

it('runs a test file that gets at the changed code by a computed name, or through a global', async () => {
  const repo = repository({
    ...shop,
    'test/computed.test.js': `require('../src/stock');
      it('is not dear', () => require('node:assert').ok(!require('../src/' + 'price').isDear(150)));`,
  });
  repo.edit('src/price.js', 'price > 100', 'price > 150');
  expect(verdictsOf(await repo.run({ since: 'main' }))['3:29 price >= 150']).toBe('Killed');

  repo.write({
    'test/all.js': "global.price = require('../src/price');",
    'test/computed.test.js': `require('../src/stock');
      it('is not dear', () => require('node:assert').ok(!price.isDear(150)));`,
  });
  repo.git('add', 'test');
  repo.git('commit', '--message', 'Use a global');
  expect(verdictsOf(await repo.run({ since: 'HEAD' }))['3:29 price >= 150']).toBe('Killed');
});

it('succeeds, and runs no test, when no mutant is affected', async () => {
  const repo = repository({ ...shop, 'test/price.test.js': 'throw new Error("Not to be run");' });
  repo.write({
    'README.md': 'Words.',
    'src/stock.js': `// Stock.\r\n${shop['src/stock.js'].replaceAll('\n', '\r\n')}`,
  });

  const { code, stderr } = await repo.cli('run', '--since', 'main', '--thresholds.break', '100');
  expect(stderr).toContain('No mutant is affected by the changes since main.');
  expect(code).toBe(0);
  expect(repo.report().files).toEqual({});
});

it('gives the cure for an unknown ref, a shallow clone and a folder that is no repository', async () => {
  const repo = repository();
  repo.edit('src/price.js', '100', '150');
  repo.commit();
  const failure = (message) => ({ exitCode: 2, message: expect.stringContaining(message) });
  await expect(repo.run({ since: 'mian' })).rejects.toMatchObject(failure('no ref "mian". Check its spelling'));
  await expect(repo.run({ since: '--output=x' })).rejects.toMatchObject(failure('no ref "--output=x"'));

  const outside = project(shop);
  await expect(outside.run({ since: 'main' })).rejects.toMatchObject(failure('needs a git repository'));
  gitIn(outside)('clone', '--depth', '1', '--no-single-branch', pathToFileURL(repo.root).href, 'clone');
  const root = path.join(outside.root, 'clone');
  await expect(outside.run({ root, since: 'main' })).rejects.toMatchObject(failure('Use --since origin/main'));
  await expect(outside.run({ root, since: 'origin/main' })).rejects.toMatchObject(failure('git fetch --unshallow'));
});
