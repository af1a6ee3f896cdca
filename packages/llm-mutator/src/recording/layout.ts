// LLMorpheus's files: their names, their ranges, and how their entries are matched with today's sources.
import type { Logger } from '@faultline/api';
import { relativeName, type SourceText } from '@faultline/plugin-kit';
import type { Range } from '../code/syntax.js';

/** In `summary.json`. LLMorpheus's own has none. */
export const RECORDING_VERSION = 1;
export const PROMPT_FILE = /^prompt(?<prompt>\d+)(?:_?completion_(?<completion>\d+))?\.txt$/;

/** Lines count from 1 and columns from 0. */
export interface Span {
  startLine: number;
  startColumn: number;
  endLine: number;
  endColumn: number;
}

export interface MutantEntry extends Span {
  file: string;
  originalCode: string;
  replacement: string;
  promptId?: number;
  completionId?: number;
  reason?: string;
  /** Ours alone. */
  explanation?: string;
}

export interface PromptSpec {
  file: string;
  feature: string;
  component: string;
  location: Span & { file: string };
  orig: string;
  parentLocation?: Span & { file: string };
}

const MAX_LISTED = 20;

export function isSpan(value: unknown): value is Span {
  const { startLine, startColumn, endLine, endColumn } = (value ?? {}) as Span;
  return [startLine, startColumn, endLine, endColumn].every((number) => Number.isInteger(number) && number >= 0);
}

export function spanOf(source: SourceText, range: Range): Span {
  const [start, end] = [source.positionOf(range.start), source.positionOf(range.end)];
  return { startLine: start.line, startColumn: start.column - 1, endLine: end.line, endColumn: end.column - 1 };
}

/** Nothing if the source has no such lines and columns. */
export function rangeIn(source: SourceText, span: Span): Range | undefined {
  const start = source.offsetOf({ line: span.startLine, column: span.startColumn + 1 });
  const end = source.offsetOf({ line: span.endLine, column: span.endColumn + 1 });
  const found = spanOf(source, { start, end });
  const exists = end <= source.text.length && found.startLine === span.startLine && found.endLine === span.endLine;
  return exists && start <= end ? { start, end } : undefined;
}

/** The range, if it still holds `original`. A checkout's line endings do not count as a change. */
export function rangeHolding(source: SourceText, span: Span, original: string): Range | undefined {
  const range = rangeIn(source, span);
  const plain = (text: string): string => text.replaceAll('\r\n', '\n');
  return range && plain(source.text.slice(range.start, range.end)) === plain(original) ? range : undefined;
}

/** Finds the file that an entry names: `a/b.js`, `./a/b.js`, `/a/b.js`, `a\b.js`, or by its absolute path. */
export function fileNamed<File>(files: ReadonlyMap<string, File>, root: string, name: string): File | undefined {
  const slashed = name.replaceAll('\\', '/');
  return files.get(relativeName(root, slashed)) ?? files.get(slashed.replace(/^\/+/, ''));
}

export function describeChange(source: SourceText, file: string, span: Span, original: string): string {
  const range = rangeIn(source, span);
  const found = range ? quoted(source.text.slice(range.start, range.end)) : 'no such range';
  return `${placeOf(file, span)}: expected ${quoted(original)}, found ${found}`;
}

export function placeOf(file: string, span: Span): string {
  return `${file}:${span.startLine}:${span.startColumn + 1}`;
}

export function quoted(code: string): string {
  return JSON.stringify(code.length > 60 ? `${code.slice(0, 60)}…` : code);
}

/** Lists the first problems under a heading, and the rest in the debug log. */
export function listProblems(problems: readonly string[], logger: Logger): string {
  for (const problem of problems.slice(MAX_LISTED)) logger.debug('%s', problem);
  const rest = problems.length - MAX_LISTED;
  const lines = [...problems.slice(0, MAX_LISTED), ...(rest > 0 ? [`and ${rest} more; see --logLevel debug`] : [])];
  return lines.map((line) => `\n  ${line.replace(/\p{Cc}/gu, ' ')}`).join('');
}
