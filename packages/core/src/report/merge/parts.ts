// Finds the reports to merge, places each in the project, and refuses a set that is not whole.
import fs from 'node:fs';
import path from 'node:path';
import type { Report } from '@faultline/api';
import { isInside, optionsError, relativeName } from '@faultline/plugin-kit';
import { globSync, isDynamicPattern } from 'tinyglobby';
import { statsOf } from '../../project/tree.js';
import { withForwardSlashes } from '../../options/normalise.js';
import { foldersUp } from '../../support/manifest.js';
import { peekJson } from '../../support/peek.js';
import { FULL_REPORT } from '../keep-full.js';
import { readReport } from '../read-report.js';

export interface Part {
  /** As the user named it. */
  file: string;
  report: Report;
  /** The folder of its project, from that of the joined report. */
  folder: string;
}

export function nameIn({ folder }: Pick<Part, 'folder'>, name: string): string {
  return name && path.posix.join(folder, name.replaceAll('\\', '/'));
}

/** An operand is a report, a glob, or a folder to search. */
export function readParts(root: string, operands: readonly string[]): Part[] {
  const files = new Map(operands.flatMap(expand).map((file) => [path.resolve(file), file]));
  const read = [...files].map(([absolute, file]) => ({ file, report: readReport(absolute) }));
  const folders = foldersOf(root, read);
  const parts = read.map((part, index) => ({ ...part, folder: folders[index]! }));
  for (const { file, report } of parts) {
    if (report.faultline?.interrupted)
      throw optionsError(`${file} is of a run that was cut short. Finish that run with --resume, then merge.`);
  }
  const shards = parts.filter(({ report }) => report.faultline?.shard);
  for (const folder of new Set(folders)) checkShards(shards.filter((part) => part.folder === folder));
  const indexOf = ({ report }: Part): number => report.faultline?.shard?.index ?? 0;
  return parts.sort((a, b) => a.folder.localeCompare(b.folder, 'en') || indexOf(a) - indexOf(b));
}

function expand(operand: string): string[] {
  const stats = statsOf(operand);
  const glob = withForwardSlashes(operand);
  if (stats ? !stats.isDirectory() : !isDynamicPattern(glob)) return [stats ? operand : glob];
  const ignore = ['**/node_modules', `**/${FULL_REPORT}`];
  const found = stats
    ? globSync('**/*.json', { cwd: operand, ignore })
        .map((name) => path.join(operand, name))
        .filter((file) => 'schemaVersion' in peekJson(file))
    : globSync(glob, { ignore });
  if (found.length === 0) throw optionsError(`There is no report in ${operand}. Name the JSON reports to merge.`);
  return found.sort();
}

/** A report from another machine is placed by the longest end of its project's path under which its files lie here. */
function foldersOf(root: string, parts: Omit<Part, 'folder'>[]): string[] {
  const roots = parts.map(({ report }) => path.resolve(root, (report.projectRoot ?? '.').replaceAll('\\', '/')));
  const common = foldersUp(roots[0]!).find((folder) => roots.every((one) => isInside(folder, one))) ?? root;
  const placed = parts.map(({ report }, index) => {
    const steps = roots[index]!.split(path.sep).filter(Boolean);
    const [name] = Object.keys(report.files);
    if (name === undefined) return undefined;
    const ends = [...steps.map((_, from) => steps.slice(from).join('/')), ''];
    return ends.find((end) => fs.existsSync(path.join(root, end, name)));
  });
  return parts.map(({ report }, index) => {
    if (placed[index] !== undefined) return placed[index];
    // Shards are of one project wherever they ran, and one of them may have no mutants.
    const isSibling = ({ report: other }: Omit<Part, 'folder'>): boolean =>
      other === report || (report.faultline?.shard !== undefined && isSameRun(report, other));
    const siblings = parts.flatMap((part, at) => (isSibling(part) ? [at] : []));
    const known = siblings.map((at) => placed[at]).find((folder) => folder !== undefined);
    return known ?? (siblings.length === parts.length ? '' : relativeName(common, roots[siblings[0]!]!));
  });
}

function isSameRun({ faultline: one }: Report, { faultline: other }: Report): boolean {
  return one?.sourceDigest === other?.sourceDigest && other?.shard !== undefined;
}

function checkShards(shards: Part[]): void {
  const [first] = shards;
  if (!first) return;
  const { sourceDigest, since } = first.report.faultline!;
  const { count, digest } = first.report.faultline!.shard!;
  const seen = new Map<number, string>();
  for (const { file, report } of shards) {
    const run = report.faultline!;
    const shard = run.shard!;
    const both = `${first.file} and ${file}`;
    if (run.sourceDigest !== sourceDigest)
      throw optionsError(`${both} are reports of different source. Run all shards on one commit, with one "mutate".`);
    if (shard.count !== count)
      throw optionsError(`${both} are of different splits, in ${count} and in ${shard.count}. Merge one split.`);
    if (run.since !== since || shard.digest !== digest)
      throw optionsError(`${both} are shards of different sets of mutants. Run all shards with the same options.`);
    if (seen.has(shard.index))
      throw optionsError(`${seen.get(shard.index)} and ${file} are both shard ${shard.index}/${count}. Name it once.`);
    seen.set(shard.index, file);
  }
  const missing: string[] = [];
  for (let index = 1; index <= count && missing.length < 20; index++)
    if (!seen.has(index)) missing.push(`${index}/${count}`);
  if (missing.length === 0) return;
  const which = missing.length > 1 ? `Shards ${missing.join(', ')} are` : `Shard ${missing[0]} is`;
  throw optionsError(`${which} missing beside ${first.file}. Merge the reports of all ${count} shards.`);
}
