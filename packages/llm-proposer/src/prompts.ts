// What the model is told of a survivor: its function, the change, the cause, the nearest test and earlier attempts.
import * as t from '@babel/types';
import type { ProjectTestFile, SourceFile, Survivor } from '@faultline/api';
import { SourceText } from '@faultline/plugin-kit';
import { testsIn, treeOf } from './syntax.js';

export const SYSTEM_PROMPT =
  'You write one unit test that passes on the code as it is, and fails once a given small change is made to that code.';

/** In characters. */
const LONGEST = { code: 5000, head: 2500, test: 2500 };

export interface Attempt {
  reply: string;
  problem: string;
}

export function promptFor(survivor: Survivor, file: ProjectTestFile, attempts: readonly Attempt[]): string {
  const { fileName, source, location, replacement, cause } = survivor;
  const text = new SourceText(source);
  const [start, end] = [text.offsetOf(location.start), text.offsetOf(location.end)];
  const { head, nearest } = excerptsOf(file, survivor);
  return [
    `This is from ${fileName}:`,
    fenced(codeRound({ name: fileName, content: source }, start, end)),
    `No test fails when, on line ${location.start.line}, this:`,
    fenced(source.slice(start, end).slice(0, LONGEST.code)),
    'is changed to this:',
    fenced(replacement),
    ...(cause ? [cause] : []),
    `Your test goes at the top level, at the end of ${file.name}, which ${file.runner} runs. That file starts so:`,
    fenced(head),
    ...(nearest
      ? ['Its nearest test is this one. Names from the blocks round it are not in scope for yours.', fenced(nearest)]
      : []),
    'Reply with one fenced code block. It holds any imports that the file lacks, and then exactly one test, in the style ' +
      'of that file, with a plain string as its name and no suite round it. Check what the code does; never read its ' +
      'text. If the change can make no difference, reply EQUIVALENT instead.',
    ...attempts.flatMap(({ reply, problem }) => [
      'You have tried this:',
      fenced(reply),
      'It was turned down:',
      fenced(problem),
    ]),
  ].join('\n\n');
}

/** The fence is longer than any in the text. */
function fenced(text: string): string {
  const fence = '`'.repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return `${fence}\n${text.trimEnd()}\n${fence}`;
}

/** The largest function or class round the mutant that is short enough, or else the lines round it. */
function codeRound(file: SourceFile, start: number, end: number): string {
  const { content } = file;
  if (content.length <= LONGEST.code) return content;
  let found: t.Node | undefined;
  t.traverseFast(treeOf(file), (node) => {
    const isRound = node.start! <= start && end <= node.end! && node.end! - node.start! <= LONGEST.code;
    if (isRound && (t.isFunction(node) || t.isClass(node))) found ??= node;
  });
  const [from, to] = found
    ? [found.start!, found.end!]
    : [Math.max(0, start - LONGEST.code / 2), start + LONGEST.code / 2];
  return content.slice(content.lastIndexOf('\n', from) + 1, to);
}

function excerptsOf(file: ProjectTestFile, { tests }: Survivor): { head: string; nearest?: string } {
  const tree = treeOf(file);
  const declared = tree ? testsIn(tree) : [];
  const reaching = tests.filter((test) => test.file === file.name);
  const named = reaching.flatMap(({ name }) => declared.find((test) => name.endsWith(test.name)) ?? []);
  const node = (named[0] ?? declared[0])?.node;
  return {
    head: file.content.slice(0, Math.min(declared[0]?.node.start ?? Infinity, LONGEST.head)),
    nearest: node && file.content.slice(node.start!, node.end!).slice(0, LONGEST.test),
  };
}
