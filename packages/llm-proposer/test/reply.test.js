import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { readRecording } from '../src/recording.js';
import { codeIn, testFrom } from '../src/reply.js';

const FILE = { name: 'a.test.ts', content: "import { a } from './a';\nit('old', () => {});\n" };

it('takes the last block of a reply, whatever its line ends', () => {
  expect(codeIn('Was:\n```js\nold\n```\r\nNow:\r\n````ts\r\nnew ```\r\n````')).toBe('new ```\r\n');
  expect(codeIn('EQUIVALENT')).toBeUndefined();
});

it('keeps only the imports that the file lacks, and gives the test a name of its own', () => {
  const code = "import { a } from './a';\nconst { b } = require('b');\nit(`old`, (): void => a(b));";
  expect(testFrom(code, FILE, new Set(['old (2)']))).toEqual({
    file: 'a.test.ts',
    name: 'old (3)',
    code: 'it(`old (3)`, (): void => a(b));',
    imports: ["const { b } = require('b');"],
  });
});

it.each([
  ["it('a', () => {", 'does not parse'],
  ["it('a', () => {}); it('b', () => {});", 'one test'],
  ['it(name, () => {});', 'plain string'],
  ["import { a, b } from './a'; it('a', () => {});", 'has a already'],
])('says what is wrong with %j', (code, problem) => {
  expect(testFrom(code, FILE, new Set())).toContain(problem);
});

it.each([
  ['{"version":2}', 'newer Faultline'],
  ['{"version":1,"exchanges":[null]}', 'is no recording'],
  ['null', 'is no recording'],
])('refuses the recording %s', (text, message) => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'faultline-recording-'));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  fs.writeFileSync(path.join(folder, 'suggestions.json'), text);
  expect(() => readRecording(folder)).toThrow(message);
});
