// Errors, worded as `tsc` prints them.
import { readText, relativeName, SourceText } from '@faultline/plugin-kit';
import type { Problem } from './compilers/compiler.js';
import type { Disk } from './disk.js';

/** The disk must hold the texts to which the problems' offsets refer. */
export function describeProblems(problems: Problem[], disk: Pick<Disk, 'textOf'>, root: string, most = 3): string {
  const lines = problems.slice(0, most).map(({ file, offset = -1, code, message }) => {
    const error = `error TS${code}: ${message}`;
    if (!file || offset < 0) return error;
    const { line, column } = new SourceText(disk.textOf(file) ?? readText(file)).positionOf(offset);
    return `${relativeName(root, file)}(${line},${column}): ${error}`;
  });
  if (problems.length > most) lines.push(`... and ${problems.length - most} more.`);
  return [...new Set(lines)].join('\n');
}
