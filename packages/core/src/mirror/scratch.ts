// Where a run's mirrors lie: in the temp folder, closed to other users, and at the same path in every run of a project,
// so that caches keyed by path stay warm.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileError, optionsError } from '@faultline/plugin-kit';
import { abandonedIn, claim } from '../support/claims.js';
import { remove } from './copy.js';

export interface Scratch {
  folder: string;
  release(): void;
}

export function claimScratch(project: string): Scratch {
  const parent = privateFolder();
  const digest = createHash('sha256').update(project).digest('hex').slice(0, 8);
  try {
    for (const name of abandonedIn(parent)) clear(parent, name)?.();
    for (let slot = 0; ; slot++) {
      const name = slot ? `${digest}-${slot}` : digest;
      const release = clear(parent, name);
      if (!release) continue;
      fs.mkdirSync(path.join(parent, name), { mode: 0o700 });
      return { folder: path.join(parent, name), release };
    }
  } catch (error) {
    throw fileError('make a mirror in', parent, error);
  }
}

function clear(parent: string, name: string): (() => void) | undefined {
  const release = claim(parent, name);
  if (release) remove(path.join(parent, name));
  return release;
}

function privateFolder(): string {
  const uid = process.getuid?.();
  const folder = path.join(os.tmpdir(), uid === undefined ? 'faultline' : `faultline-${uid}`);
  try {
    fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw optionsError(`${fileError('make the temp folder', folder, error).message} TMPDIR says where it goes.`);
  }
  const stats = fs.lstatSync(folder);
  if (uid !== undefined && (!stats.isDirectory() || stats.uid !== uid)) {
    throw optionsError(`${folder} is not a folder of this user's. Remove it, or set TMPDIR to another place.`);
  }
  if (stats.mode & 0o077) fs.chmodSync(folder, 0o700);
  return fs.realpathSync.native(folder);
}
