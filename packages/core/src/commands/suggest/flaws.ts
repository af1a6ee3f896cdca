// What rules out a proposed test before it is run.
import type { ProposedTest, SourceFile, Survivor } from '@faultline/api';
import { secretsIn } from './secrets.js';

/** Ways to get at the text of code, or at the switch. Running the test behind a switch shows up any others. */
const READS_SOURCE =
  /\b(readFile|readFileSync|createReadStream)\b|\bFunction\.prototype\.toString\b|\bBun\.file\b|\?raw\b|__faultline|FAULTLINE_/;

export function flawOf(
  test: ProposedTest,
  earlier: readonly ProposedTest[],
  testFiles: readonly SourceFile[],
  survivors: readonly Survivor[],
): string | undefined {
  const { file, name, code, imports = [], mutantIds } = test;
  const text = [...imports, code].join('\n');
  const content = testFiles.find((one) => one.name === file)?.content;
  if (content === undefined) return `${file} is not among the project's test files.`;
  const unknown = mutantIds.find((id) => !survivors.some((survivor) => survivor.id === id));
  if (unknown !== undefined) return `There is no survivor with the id ${unknown}.`;
  if (earlier.some((one) => one.file === file && one.name === name)) return 'Another test of the file has its name.';
  if (READS_SOURCE.test(text)) return 'It may read source text. A test must check what the code does.';
  return secretsIn(text).some((secret) => !content.includes(secret))
    ? 'It holds a secret from the environment.'
    : undefined;
}
