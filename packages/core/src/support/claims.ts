// Keeps runs that overlap in time off each other's files. A claim is an empty file whose name says who holds what.
import { createHash, randomBytes } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileError } from '@faultline/plugin-kit';

const CLAIM = /^(.+)\.([\da-f]{6})-(\d+)-[\da-f]{6}\.lock$/;
const HOST = createHash('sha256').update(os.hostname()).digest('hex').slice(0, 6);
/** Whether a process of another machine or container lives cannot be asked, so its claim lapses with time. */
const FOREIGN_CLAIM_MS = 24 * 60 * 60 * 1000;
/** A turn takes a moment. A claim that lasts through this many looks was left by a process that was killed. */
const MOST_LOOKS = 100;

/**
 * Returns the way to give `name` up again, or nothing if a live process holds it. Each contender shows its own claim
 * before it looks for others, so two may both step back but never both win.
 */
export function claim(folder: string, name: string): (() => void) | undefined {
  const own = `${name}.${HOST}-${process.pid}-${randomBytes(3).toString('hex')}.lock`;
  const remove = (file: string): void => fs.rmSync(path.join(folder, file), { force: true });
  fs.writeFileSync(path.join(folder, own), '');
  const others = claimsIn(folder).filter((other) => other.name === name && other.file !== own);
  if (others.some(({ isLive }) => isLive)) return void remove(own);
  for (const { file } of others) remove(file);
  return () => remove(own);
}

/** Lets `work` read and write a file while no other process does. */
export async function inTurn<Result>(file: string, work: () => Result): Promise<Result> {
  let release: (() => void) | undefined;
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    for (let looks = 0; !release && looks < MOST_LOOKS; looks++) {
      if (looks > 0) await sleep(Math.random() * 100);
      release = claim(path.dirname(file), path.basename(file));
    }
  } catch (error) {
    throw fileError('write', file, error);
  }
  try {
    return work();
  } finally {
    release?.();
  }
}

/** What processes held when they were killed. */
export function abandonedIn(folder: string): string[] {
  return claimsIn(folder).flatMap(({ name, isLive }) => (isLive ? [] : [name]));
}

function claimsIn(folder: string): { file: string; name: string; isLive: boolean }[] {
  return fs.readdirSync(folder).flatMap((file) => {
    const [, name, host, pid] = CLAIM.exec(file) ?? [];
    if (!name) return [];
    return { file, name, isLive: host === HOST ? isRunning(Number(pid)) : isRecent(path.join(folder, file)) };
  });
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

function isRecent(file: string): boolean {
  return Date.now() - (fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0) < FOREIGN_CLAIM_MS;
}
