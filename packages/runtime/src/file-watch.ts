// Notes what a trial reads and writes in the mirror, and keeps it from writing to the user's own files.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { TrialRequest } from '@faultline/api';
import { intercept } from './intercept.js';

/** `write` follows a link at the end of the path; `replace` acts on the entry itself. */
type Access = 'read' | 'write' | 'replace' | 'open';

/** What each function does with each of its leading arguments. */
const ACCESSES: Record<string, (Access | undefined)[]> = {
  access: ['read'],
  appendFile: ['write'],
  chmod: ['write'],
  copyFile: ['read', 'write'],
  cp: ['read', 'write'],
  exists: ['read'],
  link: ['read', 'replace'],
  lstat: ['read'],
  mkdir: ['replace'],
  mkdtemp: ['replace'],
  open: ['open'],
  opendir: ['read'],
  readdir: ['read'],
  readFile: ['read'],
  rename: ['replace', 'replace'],
  rm: ['replace'],
  rmdir: ['replace'],
  stat: ['read'],
  symlink: [undefined, 'replace'],
  truncate: ['write'],
  unlink: ['replace'],
  utimes: ['write'],
  writeFile: ['write'],
};

const realpath = fs.realpathSync.native;
const cwd = process.cwd.bind(process);
const scratch = process.env.FAULTLINE_SCRATCH;
let active: FileWatch | undefined;

export function trackFiles(): void {
  for (const [name, accesses] of Object.entries(ACCESSES)) {
    const refusal = (args: unknown[]): Error | undefined => active?.inspect(name, accesses, args);
    intercept(fs, `${name}Sync`, (original, self, args) => {
      const error = refusal(args);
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

/** Tells the running trial of a file that it depends on but did not read itself, as when a module came from a cache. */
export function noteInput(file: string): void {
  active?.noteInput(file);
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
  inspect(name: string, accesses: (Access | undefined)[], args: unknown[]): Error | undefined {
    for (let index = 0; index < accesses.length; index++) {
      const access = accesses[index] === 'open' ? accessOfFlags(args[1]) : accesses[index];
      if (access === undefined || (access === 'read' && !this.onInput)) continue;
      const file = pathOf(args[index]);
      if (file === undefined) continue;
      if (access === 'read') {
        this.noteInput(file);
        continue;
      }
      const target =
        access === 'write' ? realPathOf(file) : path.join(realPathOf(path.dirname(file)), path.basename(file));
      if (this.isUsers(file, target, name)) {
        const message = `EACCES: Faultline does not let tests change ${target}, which lies outside the mirror`;
        return Object.assign(new Error(message), { code: 'EACCES', path: file });
      }
      if (!isWithin(this.folders.mirror, target) && !isWithin(target, this.folders.mirror)) continue;
      if (name === 'mkdtemp') this.written = 'unknown';
      else if (this.written !== 'unknown') this.written.add(target);
    }
    return undefined;
  }

  private isUsers(file: string, target: string, name: string): boolean {
    const { mirror, original } = this.folders;
    const ours = scratch !== undefined && isWithin(scratch, mirror) ? scratch : mirror;
    if (isWithin(ours, target) || /[\\/]node_modules[\\/]\.(cache|vite)/.test(target)) return false;
    const takesTheProjectAlong = /^(rm|rmdir|rename)$/.test(name) && isWithin(target, original);
    return isWithin(original, target) || isWithin(ours, file) || takesTheProjectAlong;
  }
}

function isWithin(folder: string, file: string): boolean {
  return (
    file.startsWith(folder) &&
    (file.length === folder.length || file[folder.length] === path.sep || folder.endsWith(path.sep))
  );
}

function accessOfFlags(flags: unknown): Access {
  const { O_WRONLY, O_RDWR, O_CREAT } = fs.constants;
  if (typeof flags === 'number') return flags & (O_WRONLY | O_RDWR | O_CREAT) ? 'write' : 'read';
  return typeof flags === 'string' && /[wa+]/.test(flags) ? 'write' : 'read';
}

function pathOf(given: unknown): string | undefined {
  try {
    const isUrl = typeof (given as URL | undefined)?.href === 'string';
    const file = isUrl ? fileURLToPath((given as URL).href) : Buffer.isBuffer(given) ? given.toString() : given;
    if (typeof file !== 'string') return undefined;
    return path.isAbsolute(file) ? path.resolve(file) : path.resolve(cwd(), file);
  } catch {
    // The call itself will fail, with Node's own message.
    return undefined;
  }
}

/** Resolves links as far as the path exists. */
function realPathOf(file: string): string {
  try {
    return realpath(file);
  } catch {
    const parent = path.dirname(file);
    return parent === file ? file : path.join(realPathOf(parent), path.basename(file));
  }
}
