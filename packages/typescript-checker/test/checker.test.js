import { expect, it } from 'vitest';
import { checkerSuite, mutantsOf, projectOf, rejections, SMALL, startChecker } from './suite.js';

checkerSuite(import.meta.dirname);

const GREET = "export function greet(name?: string): string {\n  return name ? name.trim() : 'you';\n}\n";

it('reads files with byte-order marks, CRLF, UTF-16, comments and trailing commas', async () => {
  const project = projectOf({
    'conf/types.json': `\uFEFF// Ours\r\n{ "compilerOptions": ${JSON.stringify(SMALL)}, "include": ["../*.ts",], }`,
    'plain.ts': GREET,
    'marked é.ts': `\uFEFF${GREET.replaceAll('\n', '\r\n')}`,
    'wide.ts': Buffer.from(`\uFEFF${GREET}`, 'utf16le'),
  });
  const checker = await startChecker(project, { tsconfigFile: 'conf\\types.json' });
  const mutants = await mutantsOf(project, 'plain.ts');
  const clean = JSON.stringify(await rejections(checker, mutants));
  expect(clean).toContain('plain.ts(1,39): error TS2355');
  for (const fileName of ['marked é.ts', 'wide.ts']) {
    const moved = mutants.map((mutant) => ({ ...mutant, fileName }));
    expect(JSON.stringify(await rejections(checker, moved))).toBe(clean.replaceAll('plain.ts', fileName));
  }
});

it('rejects a mutant that does not parse, and no other for it', async () => {
  const project = projectOf({ 'tsconfig.json': { compilerOptions: SMALL }, 'a.ts': GREET });
  const location = { start: { line: 2, column: 31 }, end: { line: 2, column: 36 } };
  const mutants = ["'a'", "'b'", '(`', "'c'", '1'].map((replacement) => {
    return { id: replacement, fileName: 'a.ts', mutatorName: 'Test', location, replacement };
  });
  expect(Object.keys(await rejections(await startChecker(project), mutants))).toEqual(['a.ts:2:31 (`', 'a.ts:2:31 1']);
});

it('checks JavaScript where the config asks for it, and warns of TypeScript that it leaves out', async () => {
  const project = projectOf({
    'tsconfig.json': { compilerOptions: { ...SMALL, checkJs: true, noEmit: true }, include: ['a.js'] },
    'a.js': '/** @returns {number} */\nexport function one() { return 1; }',
    'out.ts': GREET,
  });
  const checker = await startChecker(project);
  const mutants = await mutantsOf(project, 'a.js', 'out.ts');
  await checker.group(mutants);
  expect(checker.logged).toEqual([{ level: 'warn', message: expect.stringContaining('out.ts are not type-checked') }]);
  expect(Object.keys(await rejections(checker, mutants))).toEqual(['a.js:2:23 {}']);
});

it.each([
  ['a missing config', {}, /cannot find .*tsconfig\.json.*"tsconfigFile"/],
  ['a missing reference', { 'tsconfig.json': { references: [{ path: 'gone' }] } }, /refers to .*gone.tsconfig\.json/],
  ['a cycle', { 'tsconfig.json': { references: [{ path: '.' }] } }, /form a cycle/],
  ['a broken config', { 'tsconfig.json': '{ "a": }' }, /tsconfig\.json:1:8 is not valid JSON/],
  [
    'an old TypeScript',
    { 'tsconfig.json': {}, 'node_modules/typescript/package.json': { version: '4.9.5' } },
    /needs TypeScript 5 or later, but this project has 4\.9\.5/,
  ],
])('explains %s', async (_, files, message) => {
  await expect(startChecker(projectOf(files))).rejects.toMatchObject({
    exitCode: 2,
    message: expect.stringMatching(message),
  });
});
