// faultline.accepted.json. It is sorted, has an entry a line and holds no line numbers, so that it merges well.
import fs from 'node:fs';
import type { AcceptedMutant, FaultlineOptions } from '@faultline/api';
import { optionsError, parseJson, readText, SourceText, writeFileAtomic } from '@faultline/plugin-kit';
import { acceptedPath } from '../../project/own-files.js';
import { isPlainObject } from '../../support/json-schema.js';
import { didYouMean } from '../../support/suggest.js';
import { oneLine } from '../../support/text.js';

const FORMAT_VERSION = 1;
const FIELDS = ['file', 'id', 'mutator', 'original', 'replacement', 'reason'];
const MERGE_MARKER = /^(<{7,}|={7,}|>{7,}|\|{7,})(\s|$)/m;

export function keyOf({ file, id }: Pick<AcceptedMutant, 'file' | 'id'>): string {
  return `${file}\n${id}`;
}

export function readAccepted(options: FaultlineOptions): AcceptedMutant[] {
  const file = acceptedPath(options);
  return fs.existsSync(file) ? parseAccepted(readText(file), file) : [];
}

/** Where a merge has left a mutant twice, the entry with a reason counts. */
export function parseAccepted(text: string, file: string): AcceptedMutant[] {
  const marker = MERGE_MARKER.exec(text);
  if (marker) {
    const { line } = new SourceText(text).positionOf(marker.index);
    throw optionsError(
      `${file}:${line} has a merge conflict. Keep the entries of both sides and delete the merge markers. "faultline accept --prune" drops those that no longer apply.`,
    );
  }
  const stored = parseJson(text, file);
  const { version, mutants } = isPlainObject(stored) ? stored : ({} as Record<string, unknown>);
  if (typeof version === 'number' && version > FORMAT_VERSION)
    throw optionsError(`${file} was written by a newer Faultline. Upgrade @faultline/core to read it.`);
  if (version !== FORMAT_VERSION || !Array.isArray(mutants))
    throw optionsError(`${file} needs "version": ${FORMAT_VERSION} and a list of "mutants". Correct or remove it.`);
  const entries = new Map<string, AcceptedMutant>();
  for (const [index, value] of mutants.entries()) {
    const flaw = flawOf(value);
    if (flaw) throw optionsError(`Entry ${index + 1} of ${file} ${flaw}`);
    const entry = { ...(value as AcceptedMutant) };
    entry.file = entry.file.replaceAll('\\', '/').replace(/^\.\//, '');
    if (entries.get(keyOf(entry))?.reason === undefined) entries.set(keyOf(entry), entry);
  }
  return [...entries.values()];
}

export function writeAccepted(options: FaultlineOptions, entries: readonly AcceptedMutant[]): void {
  const sorted = entries.toSorted((one, other) => (keyOf(one) < keyOf(other) ? -1 : 1));
  const lines = sorted.map((entry) => `    ${JSON.stringify(entry, FIELDS, 1).replace(/\n ?/g, ' ')}`);
  const list = lines.length > 0 ? `[\n${lines.join(',\n')}\n  ]` : '[]';
  writeFileAtomic(acceptedPath(options), `{\n  "version": ${FORMAT_VERSION},\n  "mutants": ${list}\n}\n`);
}

function flawOf(entry: unknown): string | undefined {
  if (!isPlainObject(entry) || !entry.file || !entry.id) return 'needs a "file" and an "id". Correct or remove it.';
  for (const [name, value] of Object.entries(entry)) {
    if (!FIELDS.includes(name)) return `has the unknown field "${oneLine(name, 40)}".${didYouMean(name, FIELDS)}`;
    if (typeof value !== 'string') return `needs a text in quotes as its "${name}".`;
  }
  const isBlank = (entry.reason as string | undefined)?.trim() === '';
  return isBlank ? 'has an empty "reason". Say why the mutant is equivalent, or remove that field.' : undefined;
}
