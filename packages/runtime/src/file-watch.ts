// Notes what is read and written in the mirror, and keeps every change from the user's own files.
import { AsyncLocalStorage } from 'node:async_hooks';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { TrialRequest } from '@faultline/api';
import { handedValue, type Preload } from './hand-down.js';
import { intercept } from './intercept.js';
import { type Bounds, isUsers, isWithin, land } from './landing.js';
import { statSync } from './plain-fs.js';

/** `look` asks only whether something is there. `write` follows a link at the end of the path; `replace` does not. */
type Access = 'look' | 'read' | 'write' | 'replace' | 'open';

export interface Guard extends Bounds {
  /** The workspace's root in the mirror. */
  mirror: string;
}

/** Its variable holds a `Guard`. */
export const GUARD: Preload = { file: path.join(__dirname, 'guard-preload.js'), variable: 'FAULTLINE_GUARD' };

/** What each function does with each of its leading arguments. */
const ACCESSES: Record<string, (Access | undefined)[]> = {
  access: ['look'],
  appendFile: ['write'],
  chmod: ['write'],
  chown: ['write'],
  copyFile: ['read', 'write'],
  cp: ['read', 'write'],
  exists: ['look'],
  lchmod: ['replace'],
  lchown: ['replace'],
  // Whoever has a hard link can change the file.
  link: ['write', 'replace'],
  lstat: ['look'],
  lutimes: ['replace'],
  mkdir: ['replace'],
  mkdtemp: ['replace'],
  mkdtempDisposable: ['replace'],
  open: ['open'],
  opendir: ['read'],
  readdir: ['read'],
  readFile: ['read'],
  rename: ['replace', 'replace'],
  rm: ['replace'],
  rmdir: ['replace'],
  stat: ['look'],
  symlink: [undefined, 'replace'],
  truncate: ['write'],
  unlink: ['replace'],
  utimes: ['write'],
  writeFile: ['write'],
};

const cwd = process.cwd.bind(process);
const guard = JSON.parse(handedValue(GUARD) ?? 'null') as Guard | null;
export const guardedMirror = guard?.mirror;
const readers = new AsyncLocalStorage<{ inputs: Set<string>; opened?: Set<string> }>();
let isTracking = false;
let active: FileWatch | undefined;
/** Watches whenever no trial does. */
let standing: FileWatch | undefined;
/** What was read while a runner started. It bears on every trial. */
let startUpInputs: Set<string> | undefined = new Set();

/** Calling twice is harmless. */
export function trackFiles(): void {
  if (isTracking) return;
  isTracking = true;
  if (guard) standing = new FileWatch({ ...guard, project: guard.mirror, original: guard.mirror });
  for (const [name, accesses] of Object.entries(ACCESSES)) {
    const refusal = (args: unknown[], isSync = false): Error | undefined =>
      (active ?? standing)?.inspect(name, accesses, args, isSync);
    intercept(fs, `${name}Sync`, (original, self, args) => {
      const error = refusal(args, true);
      if (error) throw error;
      return Reflect.apply(original, self, args);
    });
    intercept(fs, name, (original, self, args) => {
      const error = refusal(args);
      return error ? process.nextTick(args.at(-1) as () => void, error) : Reflect.apply(original, self, args);
    });
    intercept(fs.promises, name, (original, self, args) => {
      const error = refusal(args);
      return error ? Promise.reject(error) : Reflect.apply(original, self, args);
    });
  }
}

/** For a call that does to `file` what this function of `fs` would: the error, if it must not go ahead. */
export function refusalOf(name: 'writeFile' | 'unlink', file: unknown): Error | undefined {
  return (active ?? standing)?.inspect(name, ACCESSES[name]!, [file]);
}

/** Tells the running trial of a file that it depends on but did not read itself, as when a module came from a cache. */
export function noteInput(file: string): void {
  active?.noteInput(file);
}

/** For a read outside any trial. A folder counts only if it is listed. */
export function noteReadAhead(file: string, isLook = false): void {
  const { inputs = startUpInputs, opened } = readers.getStore() ?? {};
  if (!inputs || !guard || (isLook && inputs.has(file)) || !isProjectFile(file + path.sep, guard.mirror)) return;
  if (!isLook) opened?.add(file);
  if (!isLook || !isFolder(file)) inputs.add(file);
}

/**
 * Puts what `work` reads outside a trial into `inputs`, however late it does so, in place of the start-up's. `opened`
 * gets those of them that it has done more than look for.
 */
export function readingInto<Result>(inputs: Set<string>, work: () => Result, opened?: Set<string>): Result {
  return readers.run({ inputs, opened }, work);
}

/** For a runner's search for test files as it starts, which reads much that no verdict rests on. */
export function unwatched<Result>(work: () => Result): Result {
  const inputs = startUpInputs;
  const resume = (): void => void (startUpInputs = inputs);
  let result: Result | undefined;
  startUpInputs = undefined;
  try {
    return (result = work());
  } finally {
    if (result instanceof Promise) result.then(resume, resume);
    else resume();
  }
}

export function inputsSoFar(): string[] {
  return [...(startUpInputs ?? [])];
}

/** Returns what this thread has read since it began. */
export function endStartUp(): string[] {
  const inputs = inputsSoFar();
  startUpInputs = undefined;
  return inputs;
}

/** What this thread has changed in the mirror outside any trial, since the last call. */
export function takeWritten(): string[] | 'unknown' {
  const written = standing?.written ?? [];
  if (standing) standing.written = new Set();
  return written === 'unknown' ? written : [...written];
}

/** Whether a file is the project's own, so that a reset must drop its module. */
export function isProjectFile(file: string, mirror: string): boolean {
  return isWithin(mirror, file) && !file.includes(`${path.sep}node_modules${path.sep}`, mirror.length);
}

export class FileWatch {
  /** `unknown` after a change whose paths we cannot tell. */
  written: Set<string> | 'unknown' = new Set();
  private readonly inputs = new Set<string>();

  constructor(
    private readonly folders: TrialRequest['folders'],
    private readonly onInput?: (file: string) => void,
    private readonly onRead?: (file: string, isSync: boolean) => void,
  ) {}

  activate(): void {
    active = this as FileWatch;
  }

  deactivate(): void {
    active = undefined;
  }

  noteInput(file: string): void {
    if (!this.onInput || this.inputs.has(file) || !isProjectFile(file + path.sep, this.folders.mirror)) return;
    this.inputs.add(file);
    this.onInput(file);
  }

  /** Returns the error for a call that must not go ahead. */
  inspect(name: string, accesses: (Access | undefined)[], args: unknown[], isSync = false): Error | undefined {
    for (let index = 0; index < accesses.length; index++) {
      const access = accesses[index] === 'open' ? accessOfFlags(args[1]) : accesses[index];
      if (access === undefined) continue;
      const isRead = access === 'read' || access === 'look';
      const isAhead = this === standing && (readers.getStore() ?? startUpInputs) !== undefined;
      const file = isRead && !this.onInput && !this.onRead && !isAhead ? undefined : pathOf(args[index]);
      if (file === undefined) continue;
      if (access === 'read' && this.onRead && isProjectFile(path.resolve(file), this.folders.mirror))
        this.onRead(file, isSync);
      if (isRead && isAhead) noteReadAhead(path.resolve(file), access === 'look');
      else if (isRead) this.noteInput(path.resolve(file));
      else {
        const refusal = this.inspectChange(name, file, access === 'write');
        if (refusal) return refusal;
      }
    }
    return undefined;
  }

  private inspectChange(name: string, file: string, followsLast: boolean): Error | undefined {
    // It changes nothing, or fails by itself.
    if (name === 'mkdir' && isFolder(file)) return undefined;
    const { mirror, original } = this.folders;
    const bounds = guard ?? { ours: mirror, users: [original] };
    const { target, replaced } = land(file, followsLast, bounds);
    if (isUsers(target, /^(rm|rmdir|rename)$/.test(name), bounds)) {
      const message = `EACCES: Faultline does not let tests change ${target}, which lies outside the mirror`;
      return Object.assign(new Error(message), { code: 'EACCES', path: file });
    }
    if (!isWithin(bounds.ours, target) && !isWithin(target, bounds.ours)) return undefined;
    if (name.startsWith('mkdtemp')) this.written = 'unknown';
    if (this.written !== 'unknown') for (const place of [...replaced, target]) this.written.add(place);
    return undefined;
  }
}

function isFolder(file: string): boolean {
  try {
    return statSync(file, { throwIfNoEntry: false })?.isDirectory() === true;
  } catch {
    return false;
  }
}

function accessOfFlags(flags: unknown): Access {
  const { O_WRONLY, O_RDWR, O_CREAT } = fs.constants;
  if (typeof flags === 'number') return flags & (O_WRONLY | O_RDWR | O_CREAT) ? 'write' : 'read';
  return typeof flags === 'string' && /[wa+]/.test(flags) ? 'write' : 'read';
}

/** Absolute. Only Windows takes `..` out of a path before it follows links. */
function pathOf(given: unknown): string | undefined {
  try {
    const isUrl = typeof (given as URL | undefined)?.href === 'string';
    const file = isUrl ? fileURLToPath((given as URL).href) : Buffer.isBuffer(given) ? given.toString() : given;
    if (typeof file !== 'string' || file === '') return undefined;
    if (path.sep !== '/') return path.resolve(file.replace(/^\\\\\?\\(?=\w:)/, ''));
    return path.isAbsolute(file) ? file : `${cwd()}/${file}`;
  } catch {
    // The call itself will fail, with Node's own message.
    return undefined;
  }
}
