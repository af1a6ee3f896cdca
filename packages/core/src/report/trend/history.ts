// The file of earlier scores.
import fs from 'node:fs';
import path from 'node:path';
import type { FaultlineOptions, HistoryEntry } from '@faultline/api';
import { optionsError, readJson, readText, writeFileAtomic } from '@faultline/plugin-kit';
import { percent, type Tally } from '@faultline/plugin-kit/report';
import { isPlainObject } from '../../support/json-schema.js';
import { currentCommit } from '../../project/git/changed-lines.js';
import { inTurn } from '../../support/claims.js';

const FORMAT_VERSION = 1;

/** Oldest first. A file that is not a history is refused, and so never overwritten. */
export function readHistory({ root, history }: FaultlineOptions): HistoryEntry[] {
  const file = path.resolve(root, history!);
  if (!fs.existsSync(file) || !readText(file).trim()) return [];
  const stored = readJson(file);
  const { version, entries } = isPlainObject(stored) ? stored : ({} as Record<string, unknown>);
  if (typeof version === 'number' && version > FORMAT_VERSION)
    throw optionsError(`${file} was written by a newer Faultline. Upgrade @faultline/core to add to it.`);
  if (version !== FORMAT_VERSION || !Array.isArray(entries))
    throw optionsError(`${file} is not a history of Faultline's. Give "history" another file, or remove this one.`);
  const flawed = entries.findIndex((entry) => !isEntry(entry));
  if (flawed >= 0)
    throw optionsError(`Entry ${flawed + 1} of ${file} needs a "date", a "score" and "counts". Correct or remove it.`);
  return entries as HistoryEntry[];
}

export async function addToHistory(options: FaultlineOptions, { score, pending, ...counts }: Tally): Promise<void> {
  const file = path.resolve(options.root, options.history!);
  const entry: HistoryEntry = { date: new Date().toISOString(), commit: currentCommit(options.root), score, counts };
  await inTurn(file, () => {
    const lines = [...readHistory(options), entry].map((one) => `    ${JSON.stringify(one)}`);
    writeFileAtomic(file, `{\n  "version": ${FORMAT_VERSION},\n  "entries": [\n${lines.join(',\n')}\n  ]\n}\n`);
  });
}

export function dropGate({ maxScoreDrop }: FaultlineOptions, history: HistoryEntry[], score: number | null): string[] {
  const last = history.findLast((entry) => entry.score !== null)?.score ?? null;
  if (maxScoreDrop === undefined || last === null || score === null || last - score <= maxScoreDrop + 1e-9) return [];
  return [
    `The mutation score fell from ${percent(last)} to ${percent(score)}, by more than "maxScoreDrop", ${maxScoreDrop} points.`,
  ];
}

function isEntry(entry: unknown): boolean {
  if (!isPlainObject(entry)) return false;
  const { date, commit = '', score, counts } = entry;
  const hasScore = score === null || typeof score === 'number';
  return typeof date === 'string' && typeof commit === 'string' && hasScore && isPlainObject(counts);
}
