// Finds, measures and ends a process's descendants. Linux tells through /proc; elsewhere, process groups do the ending.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { readdirSync, readFileSync } from './plain-fs.js';

const kill = process.kill.bind(process);
const TICK_MS = 10;
const PAGE_BYTES = 4096;

function readProc(file: string): string {
  try {
    return readFileSync(`/proc/${file}`, 'latin1');
  } catch {
    return '';
  }
}

function numberedEntries(folder: string): number[] {
  try {
    return readdirSync(folder).map(Number).filter(Number.isInteger);
  } catch {
    return [];
  }
}

/** The fields of /proc/PID/stat from the third on. */
function statOf(pid: number): string[] {
  const stat = readProc(`${pid}/stat`);
  return stat.slice(stat.lastIndexOf(')') + 2).split(' ');
}

const hasChildLists = fs.existsSync(`/proc/${process.pid}/task/${process.pid}/children`);

export function descendantsOf(root: number): number[] {
  const parents = hasChildLists ? [] : numberedEntries('/proc').map((pid) => [pid, Number(statOf(pid)[1])] as const);
  const childrenOf = (pid: number): number[] =>
    hasChildLists
      ? numberedEntries(`/proc/${pid}/task`).flatMap((task) =>
          readProc(`${pid}/task/${task}/children`).split(' ').filter(Boolean).map(Number),
        )
      : parents.filter(([, parent]) => parent === pid).map(([child]) => child);
  const found = new Set([root]);
  for (const pid of found) for (const child of childrenOf(pid)) found.add(child);
  return [...found].slice(1);
}

/** Processor time includes that of the children which the process has seen end. */
export function usageOf(pid: number): { cpuMs: number; residentBytes: number; runnable: boolean } {
  const fields = statOf(pid);
  const stat = fields.map((field) => Number(field) || 0);
  const ticks = stat.slice(11, 15).reduce((a, b) => a + b, 0);
  return { cpuMs: ticks * TICK_MS, residentBytes: (stat[21] ?? 0) * PAGE_BYTES, runnable: fields[0] === 'R' };
}

/** Ends the other processes that were started with this `NAME=value`, also those that left their parent and group. */
export function killMarked(variable: string): void {
  for (const pid of numberedEntries('/proc')) {
    if (pid !== process.pid && `\0${readProc(`${pid}/environ`)}`.includes(`\0${variable}\0`)) killQuietly(pid);
  }
}

function killQuietly(pid: number): void {
  try {
    kill(pid, 'SIGKILL');
  } catch {
    // It has ended already.
  }
}

/** Ends a process, its descendants, and the process groups that any of them leads. */
export function killTree(root: number): void {
  if (process.platform === 'win32') {
    spawnSync('taskkill', ['/pid', String(root), '/t', '/f'], { stdio: 'ignore', windowsHide: true });
    return;
  }
  for (const pid of [...descendantsOf(root), root]) {
    killQuietly(-pid);
    killQuietly(pid);
  }
}
