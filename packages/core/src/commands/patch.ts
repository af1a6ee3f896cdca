// One mutant as a patch that `git apply` takes. It is made of the file's own bytes, whatever their encoding,
// each held here as one Latin-1 character.
import fs from 'node:fs';
import path from 'node:path';
import type { ProposedMutant } from '@faultline/api';
import { relativeName, SourceText } from '@faultline/plugin-kit';
import { foldersUp } from '../support/manifest.js';

const CONTEXT_LINES = 3;

/** `content` is the text that `bytes` were read as. */
export function patchFor(root: string, mutant: ProposedMutant, bytes: Buffer, content: string): Buffer {
  const text = new SourceText(content);
  const encode = encoderFor(bytes, content);
  // Measured from the end, so that a byte-order mark makes no difference.
  const [start, end] = [mutant.location.start, mutant.location.end].map(
    (position) => bytes.length - encode(content.slice(text.offsetOf(position))).length,
  );
  const before = bytes.toString('latin1');
  const after = before.slice(0, start) + encode(mutant.replacement).toString('latin1') + before.slice(end);

  // Git reads these paths from the top of the repository, in whichever of its folders it is run.
  const top = foldersUp(root).find((folder) => fs.existsSync(path.join(folder, '.git'))) ?? root;
  const name = relativeName(top, path.resolve(root, mutant.fileName));
  const [a, b] = [quoted(`a/${name}`), quoted(`b/${name}`)];
  const tab = name.includes(' ') ? '\t' : '';
  return Buffer.from(
    `diff --git ${a} ${b}\n--- ${a}${tab}\n+++ ${b}${tab}\n${hunk(linesOf(before), linesOf(after))}`,
    'latin1',
  );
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

function hunk(before: string[], after: string[]): string {
  const shorter = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shorter && before[head] === after[head]) head++;
  while (tail < shorter - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  const first = Math.max(0, head - CONTEXT_LINES);
  const leading = before.slice(first, head);
  const trailing = before.slice(before.length - tail).slice(0, CONTEXT_LINES);
  const [removed, added] = [before.slice(head, before.length - tail), after.slice(head, after.length - tail)];
  const range = (changed: string[]): string => {
    const count = leading.length + changed.length + trailing.length;
    return `${count ? first + 1 : first},${count}`;
  };
  const marked = (mark: string, lines: string[]): string =>
    lines.map((line) => mark + line + (line.endsWith('\n') ? '' : '\n\\ No newline at end of file\n')).join('');
  return `@@ -${range(removed)} +${range(added)} @@\n${marked(' ', leading)}${marked('-', removed)}${marked('+', added)}${marked(' ', trailing)}`;
}

function quoted(name: string): string {
  const raw = Buffer.from(name).toString('latin1');
  const escaped = raw.replace(
    /["\\]|[^ -~\x80-\xff]/g,
    (character) => `\\${character.charCodeAt(0).toString(8).padStart(3, '0')}`,
  );
  return escaped === raw ? raw : `"${escaped}"`;
}
