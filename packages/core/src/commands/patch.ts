// A change to one file as a patch that `git apply` takes. It is made of the file's own bytes, whatever their encoding,
// each held here as one Latin-1 character.
import fs from 'node:fs';
import path from 'node:path';
import type { FaultlineOptions, ProposedMutant } from '@faultline/api';
import { relativeName, SourceText } from '@faultline/plugin-kit';
import { wantsColour } from '../support/log.js';
import { foldersUp } from '../support/manifest.js';
import { oneLine, printable } from '../support/text.js';

const CONTEXT_LINES = 3;

/** `content` is the text that `bytes` were read as. */
export function patchFor(root: string, mutant: ProposedMutant, bytes: Buffer, content: string): Buffer {
  const mutated = new SourceText(content).replace(mutant.location, mutant.replacement);
  return patchBetween(root, mutant.fileName, bytes, withContent(bytes, content, mutated));
}

/** The bytes of a file that was read as `content`, if it held `changed` in the same encoding. */
export function withContent(bytes: Buffer, content: string, changed: string): Buffer {
  const shorter = Math.min(content.length, changed.length);
  let [head, tail] = [0, 0];
  while (head < shorter && content[head] === changed[head]) head++;
  while (tail < shorter - head && content.at(-1 - tail) === changed.at(-1 - tail)) tail++;
  // Neither cut may part a surrogate pair.
  if (/[\uD800-\uDBFF]/.test(content[head - 1] ?? '')) head--;
  if (/[\uDC00-\uDFFF]/.test(content[content.length - tail] ?? '')) tail--;
  const encode = encoderFor(bytes, content);
  // Measured from the end, so that a byte-order mark makes no difference.
  const [start, end] = [head, content.length - tail].map((at) => bytes.length - encode(content.slice(at)).length);
  const middle = encode(changed.slice(head, changed.length - tail));
  return Buffer.concat([bytes.subarray(0, start), middle, bytes.subarray(end)]);
}

/** Each of `steps` is the file after a further change, which lies below those before it. */
export function patchBetween(root: string, fileName: string, bytes: Buffer, ...steps: Buffer[]): Buffer {
  const versions = [bytes, ...steps].map((version) => linesOf(version.toString('latin1')));
  // Git reads these paths from the top of the repository, in whichever of its folders it is run.
  const top = foldersUp(root).find((folder) => fs.existsSync(path.join(folder, '.git'))) ?? root;
  const name = relativeName(top, path.resolve(root, fileName));
  const [a, b] = [quoted(`a/${name}`), quoted(`b/${name}`)];
  const tab = name.includes(' ') ? '\t' : '';
  return Buffer.from(`diff --git ${a} ${b}\n--- ${a}${tab}\n+++ ${b}${tab}\n${hunksOf(versions)}`, 'latin1');
}

/** Under comment lines, which `git apply` passes over. */
export function printPatch(options: FaultlineOptions, comments: readonly string[], patch: Buffer): void {
  process.stdout.write(comments.map((comment) => `# ${oneLine(comment, 600)}\n`).join(''));
  process.stdout.write(process.stdout.isTTY ? forTerminal(patch, wantsColour(options, process.stdout)) : patch);
}

function forTerminal(patch: Buffer, coloured: boolean): string {
  const text = printable(patch.toString());
  return coloured
    ? text.replace(/^([-+]).*/gm, (line, mark) => `\x1b[${mark === '-' ? 31 : 32}m${line}\x1b[39m`)
    : text;
}

function encoderFor(bytes: Buffer, content: string): (text: string) => Buffer {
  const encoders = [
    (text: string) => Buffer.from(text, 'utf8'),
    (text: string) => Buffer.from(text, 'utf16le'),
    (text: string) => Buffer.from(text, 'utf16le').swap16(),
  ];
  const found = encoders.find((encode) => {
    const encoded = encode(content);
    return bytes.subarray(-encoded.length).equals(encoded);
  });
  if (found) return found;
  // A code page, with one byte for each character.
  const byteOf = new Map(
    [...content].map((character, index) => [character, bytes[bytes.length - content.length + index]!]),
  );
  return (text) => Buffer.from([...text].map((character) => byteOf.get(character) ?? character.charCodeAt(0)));
}

const linesOf = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];

/** The lines from `start` to `end` of the first version give way to `added`. */
interface Change {
  start: number;
  end: number;
  added: string[];
}

function changeBetween(before: string[], after: string[], shift: number): Change {
  const shorter = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shorter && before[head] === after[head]) head++;
  while (tail < shorter - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return { start: head - shift, end: before.length - tail - shift, added: after.slice(head, after.length - tail) };
}

/** Changes whose context would overlap share a hunk. */
function hunksOf(versions: string[][]): string {
  const [lines = [], ...later] = versions;
  const groups: Change[][] = [];
  for (const [index, after] of later.entries()) {
    const change = changeBetween(versions[index]!, after, versions[index]!.length - lines.length);
    if (change.start === change.end && change.added.length === 0) continue;
    const gap = change.start - (groups.at(-1)?.at(-1)!.end ?? -Infinity);
    // Changes to the same line are one change.
    if (gap < 0) return hunksOf([lines, later.at(-1)!]);
    if (gap <= 2 * CONTEXT_LINES) groups.at(-1)!.push(change);
    else groups.push([change]);
  }
  const marked = (mark: string, part: string[]): string =>
    part.map((line) => mark + line + (line.endsWith('\n') ? '' : '\n\\ No newline at end of file\n')).join('');
  const range = (first: number, count: number): string => `${count ? first + 1 : first},${count}`;
  let shift = 0;
  const hunks = groups.map((changes) => {
    const first = Math.max(0, changes[0]!.start - CONTEXT_LINES);
    const last = Math.min(lines.length, changes.at(-1)!.end + CONTEXT_LINES);
    const growth = changes.reduce((sum, { start, end, added }) => sum + added.length - (end - start), 0);
    const body = changes.map(({ start, end, added }, index) => {
      const context = lines.slice(changes[index - 1]?.end ?? first, start);
      return marked(' ', context) + marked('-', lines.slice(start, end)) + marked('+', added);
    });
    const header = `@@ -${range(first, last - first)} +${range(first + shift, last - first + growth)} @@\n`;
    shift += growth;
    return header + body.join('') + marked(' ', lines.slice(changes.at(-1)!.end, last));
  });
  return hunks.join('');
}

function quoted(name: string): string {
  const raw = Buffer.from(name).toString('latin1');
  const escaped = raw.replace(
    /["\\]|[^ -~\x80-\xff]/g,
    (character) => `\\${character.charCodeAt(0).toString(8).padStart(3, '0')}`,
  );
  return escaped === raw ? raw : `"${escaped}"`;
}
