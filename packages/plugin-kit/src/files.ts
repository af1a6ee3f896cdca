// Reads files as people save them, and writes files so that a failure loses nothing.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type * as Jsonc from 'jsonc-parser';
import { messageOf, optionsError } from './errors.js';
import { SourceText } from './source-text.js';

/** Drops a byte-order mark and decodes UTF-16. Other bytes are read as Node reads source: as UTF-8. */
export function decodeText(bytes: Buffer): string {
  const [first, second] = bytes;
  const isWide = bytes.length % 2 === 0;
  // Without a mark, UTF-16 shows by its first character, which in code and data is ASCII.
  const isLittleEndian = (first === 0xff && second === 0xfe) || (isWide && first !== 0 && second === 0);
  const isBigEndian = isWide && ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0));
  const text = isBigEndian
    ? Buffer.from(bytes).swap16().toString('utf16le')
    : bytes.toString(isLittleEndian ? 'utf16le' : 'utf8');
  return text.startsWith('\uFEFF') ? text.slice(1) : text;
}

export function readText(file: string): string {
  try {
    return decodeText(fs.readFileSync(file));
  } catch (error) {
    throw fileError('read', file, error);
  }
}

/** Allows comments and trailing commas. */
export function readJson(file: string): unknown {
  return parseJson(readText(file), file);
}

/** As `readJson`, for the text of `file`. */
export function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return parseLeniently(text, file);
  }
}

function parseLeniently(text: string, file: string): unknown {
  if (!text.trim()) throw optionsError(`${file} is empty. It should hold JSON.`);
  const { parse, printParseErrorCode } = createRequire(import.meta.url)('jsonc-parser') as typeof Jsonc;
  const errors: Jsonc.ParseError[] = [];
  const value: unknown = parse(text, errors, { allowTrailingComma: true });
  if (!errors[0]) return value;
  const { line, column } = new SourceText(text).positionOf(errors[0].offset);
  const problem = printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, ' $&');
  throw optionsError(`${file}:${line}:${column} is not valid JSON: ${problem.toLowerCase()}. Correct the file there.`);
}

/** Makes the file's folders. Readers see the old text or the new, never a part. */
export function writeFileAtomic(file: string, text: string): void {
  let draft: string | undefined;
  try {
    const existing = fs.statSync(file, { throwIfNoEntry: false });
    // A device or a pipe, such as /dev/stdout, must not be replaced.
    if (existing && !existing.isFile()) return fs.writeFileSync(file, text);
    const target = existing ? fs.realpathSync(file) : file;
    fs.mkdirSync(path.dirname(target), { recursive: true });
    draft = `${target}.${process.pid}-${Math.random().toString(36).slice(2, 8)}.tmp`;
    fs.writeFileSync(draft, text, { mode: existing?.mode });
    fs.renameSync(draft, target);
  } catch (error) {
    if (draft && fs.existsSync(draft)) fs.rmSync(draft);
    throw fileError('write', file, error);
  }
}

const NO_ROOM = 'the disk is full. Free some space and try again';
const NO_RIGHT = 'permission is denied. Check its owner and mode';
const NO_FOLDER = 'a part of the path is a file, not a folder. Check the path';
const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file. Check the path',
  EISDIR: 'it is a folder. Name a file',
  ENOTDIR: NO_FOLDER,
  EEXIST: NO_FOLDER,
  EACCES: NO_RIGHT,
  EPERM: NO_RIGHT,
  EROFS: 'the file system is read-only. Choose another place',
  ENOSPC: NO_ROOM,
  EDQUOT: NO_ROOM,
};

/** A failed file operation as an error for the user. It keeps the system's `code`. */
export function fileError(verb: string, file: string, error: unknown): Error {
  const code = codeOf(error as NodeJS.ErrnoException);
  return Object.assign(optionsError(`Cannot ${verb} ${file}: ${CAUSES[code] ?? messageOf(error)}.`), { code });
}

/** When a recursive `mkdir` fails, Node looks whether the folder is there, and reports that it is not. */
function codeOf({ code = '', syscall, path: folder }: NodeJS.ErrnoException): string {
  if (code !== 'ENOENT' || syscall !== 'mkdir' || !folder) return code;
  while (!fs.existsSync(folder) && path.dirname(folder) !== folder) folder = path.dirname(folder);
  try {
    fs.accessSync(folder, fs.constants.W_OK);
    return code;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code ?? code;
  }
}
