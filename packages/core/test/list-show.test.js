import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { faultline, folderWith, write } from './command-support.js';

const SUM = 'export const sum = 1 + 2;\n';
const listed = async (root, ...args) => JSON.parse((await faultline('list', '--json', '--root', root, ...args)).stdout);
const git = (cwd, args, input) =>
  execFileSync('git', ['-c', 'core.autocrlf=false', ...args], { cwd, input, stdio: 'pipe' });

describe('list', () => {
  it('prints a line for each mutant, with no runner and no tests', async () => {
    const root = folderWith({ 'src/a.js': `${SUM}export const text = "\x1b[2J${'x'.repeat(80)}";` });
    const { code, stdout } = await faultline('list', '--root', root);
    expect(code).toBe(0);
    expect(stdout.split('\n')).toEqual([
      expect.stringMatching(/^\w+ {2}src\/a\.js:1:20 {2}ArithmeticOperator {2}1 \+ 2 → 1 - 2$/),
      expect.stringMatching(/StringLiteral {2}"\uFFFD\[2Jx{54}… → ""$/),
      '',
    ]);
    expect(fs.readdirSync(root)).toEqual(['src']);
  });

  it('prints JSON, for a range too', async () => {
    expect(await listed(folderWith({ 'a.js': `f(true);\n${SUM}` }), '--mutate', 'a.js:2-2')).toEqual({
      version: 1,
      mutants: [
        {
          id: expect.any(String),
          fileName: 'a.js',
          location: { start: { line: 2, column: 20 }, end: { line: 2, column: 25 } },
          mutatorName: 'ArithmeticOperator',
          original: '1 + 2',
          replacement: '1 - 2',
        },
      ],
    });
  });
});

describe('show', () => {
  const lines = '//\n'.repeat(5);

  it.each([
    ['a file of one line', 'a.js', (code) => code],
    ['lines all round', 'a.js', (code) => `${lines}${code}\n${lines}`],
    ['no last line end', 'a.js', (code) => `${code}\n// end`],
    ['CRLF and a byte-order mark', 'a.js', (code) => `\uFEFF${code}\r\n// é😀\r\n`],
    ['Latin-1', 'a.js', (code) => Buffer.from(`/* é */ ${code} // üß\n`, 'latin1')],
    ['UTF-16', 'a.js', (code) => Buffer.from(`\uFEFF// é\n${code}\n// end\n`, 'utf16le')],
    ['an odd name', "a é'b.js", (code) => `${code}\n`],
  ])('gives a patch that git applies, for %s', async (_, name, fileWith) => {
    const top = folderWith({ [`app/src/${name}`]: fileWith('x = 1 + 2;') });
    const root = path.join(top, 'app');
    git(top, ['init']);
    const [{ id }] = (await listed(root)).mutants;
    git(root, ['apply'], (await faultline('show', id, '--root', root)).bytes);
    expect(fs.readFileSync(path.join(root, 'src', name))).toEqual(Buffer.from(fileWith('x = 1 - 2;')));
  });

  it('gives a patch for a change over several lines, outside a repository', async () => {
    const root = folderWith({ 'src/a.js': `${lines}function f() {\n  return a;\n}\n${lines}` });
    const [{ id }] = (await listed(root)).mutants;
    expect((await faultline('show', id, '--root', root)).stdout).toBe(
      `# Mutant ${id}: BlockStatement at src/a.js:6:14\n# Verdict: none yet\n` +
        'diff --git a/src/a.js b/src/a.js\n--- a/src/a.js\n+++ b/src/a.js\n@@ -3,9 +3,7 @@\n' +
        ' //\n //\n //\n-function f() {\n-  return a;\n-}\n+function f() {}\n //\n //\n //\n',
    );
  });

  it('gives the verdict and the tests of the last run, and follows a mutant that has moved since', async () => {
    const root = folderWith({ 'src/a.js': SUM });
    const [mutant] = (await listed(root)).mutants;
    const verdict = { status: 'Killed', statusReason: 'a\nb', killedBy: ['1'], coveredBy: ['1', '2'], static: true };
    const report = {
      files: { 'src/a.js': { source: SUM, mutants: [{ ...mutant, ...verdict, description: 'Why.' }] } },
      testFiles: { 't.js': { tests: [{ id: '1', name: 'adds' }] }, '': { tests: [{ id: '2', name: 'all' }] } },
    };
    write(root, { 'reports/mutation/mutation.json': report });
    const show = () => faultline('show', mutant.id.slice(0, 3), '--root', root);
    expect((await show()).stdout).toContain(
      '# Why.\n# Verdict: Killed: a b\n# Killed by:\n#   adds (t.js)\n# Reached by:\n#   adds (t.js)\n#   all\n' +
        '# Reached outside any test, as while a file loads.\ndiff',
    );

    write(root, { 'src/a.js': `\n${SUM}` });
    expect((await show()).stdout).toMatch(/src\/a\.js:2:20\n[^]*# The file has changed since that verdict\.\n/);
    write(root, { 'src/a.js': 'f(true);' });
    expect((await show()).message).toContain(
      `src/a.js has changed since the last run, and mutant ${mutant.id} is gone.`,
    );
  });

  it('refuses an id that names no mutant, or several', async () => {
    const root = folderWith({ 'src/a.js': `${SUM}x = true;` });
    expect(await faultline('show', 'zz', '--root', root)).toMatchObject({
      code: 2,
      message: 'There is no mutant with the id "zz". Run "faultline list" for the ids.',
    });
    expect((await faultline('show', '', '--root', root)).message).toContain('starts the ids of 2 mutants');
  });
});
