// Brings a report's mutants to where they are in the sources as these are now.
import fs from 'node:fs';
import path from 'node:path';
import type { Location, Mutant, Report, SourceFile } from '@faultline/api';
import type { InstrumentedFile } from '@faultline/instrumenter';
import { optionsError, readText, SourceText } from '@faultline/plugin-kit';
import { isOnDisk } from '../../project/sources/on-disk.js';
import { byLocation, type ReportedMutant, withoutCoverageOf } from '../../report/build.js';
import { keyOf } from '../../selection/accepted/file.js';
import { remake } from '../../selection/mutants/remake.js';
import type { Setup } from '../../setup.js';
import { oneLine } from '../../support/text.js';

export interface Followed {
  /** The verdicts in edited files are stale, and new mutants there are Pending. */
  report: Report;
  /** The names of the files that were edited or removed. */
  edited: string[];
  /** Nothing for a mutant that is gone. */
  idNow(file: string, id: string): string | undefined;
}

type Placed = Pick<Mutant, 'id' | 'location' | 'replacement'>;

export async function followEdits(setup: Setup, report: Report, signal: AbortSignal): Promise<Followed> {
  const { root, mutator } = setup.options;
  const files = { ...report.files };
  const edited = Object.keys(files).filter((name) => !isOnDisk(root, { name, content: files[name]!.source }));
  const ids = new Map<string, string>();
  for (const name of edited) {
    const old = report.files[name]!;
    if (!fs.existsSync(path.resolve(root, name))) {
      delete files[name];
      continue;
    }
    const source = readText(path.resolve(root, name));
    const texts = [old.source, source].map((content): SourceFile => ({ name, content }));
    const [before, after] = (await remake(setup, texts, signal)) as [InstrumentedFile, InstrumentedFile];
    if (after.skipped !== undefined)
      throw optionsError(oneLine(`Cannot follow the mutants of ${name}. ${after.skipped}`));

    const pairs = pairUp(before, after);
    const made = new Set(before.mutants.map(({ id }) => id));
    const mutants = old.mutants.flatMap((mutant): ReportedMutant[] => {
      const now = made.has(mutant.id) ? pairs.get(mutant.id) : byItsLines(mutant, old.source, source);
      if (!now) return [];
      ids.set(keyOf({ file: name, id: mutant.id }), now.id);
      const stale = mutant.status !== 'Pending' || undefined;
      return [{ ...mutant, id: now.id, location: now.location, replacement: now.replacement, stale }];
    });

    const [usualBefore, usualAfter] = await remake(setup, texts, signal, { level: mutator.level });
    const [held, kept] = [old.mutants, mutants].map((list) => new Set(list.map(({ id }) => id)));
    const wasWhole = usualBefore!.mutants.every(({ id }) => held!.has(id));
    for (const mutant of wasWhole ? usualAfter!.mutants.filter(({ id }) => !kept!.has(id)) : []) {
      const { id, location, mutatorName, replacement, ignoreReason: statusReason } = mutant;
      const status = statusReason === undefined ? 'Pending' : 'Ignored';
      mutants.push({ id, location, mutatorName, replacement, status, statusReason });
    }
    files[name] = { ...old, source, mutants: mutants.sort(byLocation) };
  }
  return {
    report: withoutCoverageOf({ ...report, files }, edited),
    edited,
    idNow: (file, id) => (edited.includes(file) ? ids.get(keyOf({ file, id })) : id),
  };
}

/**
 * By the ids of `before`. Most ids outlast an edit. The others are matched by their change, as after a function was
 * renamed, or else by their first line, as for a block whose content was edited.
 */
function pairUp(before: InstrumentedFile, after: InstrumentedFile): Map<string, Mutant> {
  const squeezed = (code: string): string => code.replace(/\s+/g, '');
  const likenesses: ((mutant: Mutant, text: SourceText) => string[])[] = [
    ({ id }) => [id],
    ({ mutatorName, replacement, location }, text) => [
      mutatorName,
      replacement,
      text.slice(location),
      firstLine(text, location),
    ],
    ({ mutatorName, replacement, location }, text) => [mutatorName, replacement, text.slice(location)],
    ({ mutatorName, replacement, location }, text) => [mutatorName, replacement, firstLine(text, location)],
  ];
  const pairs = new Map<string, Mutant>();
  const paired = new Set<Mutant>();
  for (const likeness of likenesses) {
    const [olds, news] = [before, after].map(({ content, mutants }) => {
      const [text, alike] = [new SourceText(content), new Map<string, Mutant[]>()];
      for (const mutant of mutants.filter((one) => !paired.has(one))) {
        const key = squeezed(likeness(mutant, text).join('\0'));
        alike.set(key, [...(alike.get(key) ?? []), mutant]);
      }
      return alike;
    });
    for (const [key, list] of olds!) {
      const others = news!.get(key);
      if (others?.length !== list.length) continue;
      for (const [index, mutant] of list.entries()) {
        pairs.set(mutant.id, others[index]!);
        paired.add(mutant).add(others[index]!);
      }
    }
  }
  return pairs;
}

function firstLine(text: SourceText, { start: { line } }: Location): string {
  return text.slice({ start: { line, column: 1 }, end: { line: line + 1, column: 1 } });
}

/** For a mutant that no mutator makes, such as a model's: its lines must be in the new text, once. */
function byItsLines(
  { id, location, replacement = '' }: ReportedMutant,
  before: string,
  after: string,
): Placed | undefined {
  const { start, end } = location;
  const lines = new SourceText(before).slice({
    start: { ...start, column: 1 },
    end: { line: end.line + 1, column: 1 },
  });
  const offset = after.indexOf(lines);
  if (offset < 0 || offset !== after.lastIndexOf(lines)) return undefined;
  const { line, column } = new SourceText(after).positionOf(offset);
  if (column !== 1) return undefined;
  return {
    id,
    replacement,
    location: { start: { ...start, line }, end: { ...end, line: line + end.line - start.line } },
  };
}
