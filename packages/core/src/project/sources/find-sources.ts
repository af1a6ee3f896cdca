// Finds and reads the files to mutate.
import fs from 'node:fs';
import path from 'node:path';
import type { FaultlineOptions, Location, Logger, SkippedFile, SourceFile } from '@faultline/api';
import { decodeText, fileError, isInside, messageOf, relativeName, SourceText } from '@faultline/plugin-kit';
import { braceExpand, Minimatch } from 'minimatch';
import { ignoredByOptions } from '../ignores.js';
import { detectSources, isScript, sourcesIn } from './detect.js';
import { findNames } from './glob.js';
import { membersInUse } from './members.js';
import { isWholeFile, parsePattern, WHOLE_FILE, withoutRange, withRange, type Pattern } from './patterns.js';

export interface Source extends SourceFile {
  /** Only mutants that lie within one of these are wanted. Absent: all. */
  ranges?: Location[];
}

export interface FoundSources {
  sources: Source[];
  skipped: SkippedFile[];
}

const MAX_SOURCE_MEGABYTES = 2;
const AS_GLOB = { nonegate: true, nocomment: true };

export function findSources(options: FaultlineOptions, log: Logger): Promise<FoundSources> {
  return Promise.resolve().then(() => {
    const sources: Source[] = [];
    const skipped: SkippedFile[] = [];
    for (const [name, ranges] of [...choose(options, log)].sort(([a], [b]) => (a < b ? -1 : 1))) {
      try {
        sources.push({ name, content: readSource(options.root, name, log), ...(!isWholeFile(ranges) && { ranges }) });
      } catch (error) {
        skipped.push({ file: name, reason: messageOf(error) });
        log.warn('Skipped %s. %s', name, messageOf(error));
      }
    }
    return { sources, skipped };
  });
}

/** Patterns apply in order: each adds to, or takes from, what the earlier ones chose. */
function choose(options: FaultlineOptions, log: Logger): Map<string, Location[]> {
  const { root, mutate } = options;
  const patterns = (mutate ?? []).filter((text) => text.trim()).map((text) => parsePattern(text, root));
  const isIgnored = ignoredByOptions(options);
  const chosen = new Map<string, Location[]>();
  const add = (names: string[], range: Location): number => {
    const kept = names.filter((name) => !isIgnored(name)).map((name) => realName(root, name));
    for (const name of kept) chosen.set(name, withRange(chosen.get(name) ?? [], range));
    return kept.length;
  };

  if (
    mutate?.length !== 0 &&
    patterns.every(({ excludes }) => excludes) &&
    !add(detectSources(root, membersInUse(options, log)), WHOLE_FILE)
  ) {
    log.warn('Found no source files in %s. Name them with "mutate", as in --mutate "app/**/*.js".', root);
  }
  for (const pattern of patterns) {
    if (pattern.excludes) {
      exclude(chosen, pattern);
      continue;
    }
    const globs =
      pattern.glob.includes('{') && !fs.existsSync(path.resolve(root, pattern.glob))
        ? braceExpand(pattern.glob)
        : [pattern.glob];
    const names = globs.flatMap((glob) => expand(root, glob));
    if (add(names, pattern.range)) continue;
    const cause = names.length ? 'only files that "ignorePatterns" leaves out' : `no source file in ${root}`;
    log.warn('The "mutate" pattern %s matches %s.', pattern.text, cause);
  }
  return chosen;
}

/** Tells whether `mutate` takes in all of a file, which need not exist. With no pattern that adds files, any counts. */
export function namedBy(mutate: readonly string[] | undefined, root: string): (name: string) => boolean {
  const patterns = (mutate ?? []).filter((text) => text.trim()).map((text) => parsePattern(text, root));
  const rules = patterns.map((pattern) => ({ ...pattern, matches: matcherOf(pattern.glob) }));
  return (name) => {
    const last = rules.findLast(({ matches }) => matches(name));
    return last ? !last.excludes && isWholeFile([last.range]) : rules.every(({ excludes }) => excludes);
  };
}

function matcherOf(glob: string): (name: string) => boolean {
  const matchers = [glob, `${glob}/**`].map((one) => new Minimatch(one, { ...AS_GLOB, dot: true }));
  return (name) => matchers.some((matcher) => matcher.match(name)) || `${name}/`.startsWith(`${glob}/`);
}

function exclude(chosen: Map<string, Location[]>, { glob, range }: Pattern): void {
  const matches = matcherOf(glob);
  for (const [name, ranges] of chosen) {
    if (!matches(name)) continue;
    const rest = withoutRange(ranges, range);
    if (rest.length) chosen.set(name, rest);
    else chosen.delete(name);
  }
}

/** As much of the pattern as names something that exists is taken literally, so `app/[id]/*.ts` needs no escapes. */
function expand(root: string, glob: string): string[] {
  const parts = glob.split('/');
  let literal = parts.length;
  while (literal > 0 && !fs.existsSync(path.resolve(root, ...parts.slice(0, literal)))) literal--;
  const base = parts.slice(0, literal).join('/') || '.';
  const cwd = path.resolve(root, base);
  if (literal === parts.length) return fs.statSync(cwd).isDirectory() ? sourcesIn(root, base) : [base];
  // Minimatch has the last word. The walk is told only how deep to go, and where to enter hidden folders.
  const rest = parts.slice(literal);
  const matcher = new Minimatch(rest.join('/'), AS_GLOB);
  const outline = rest.map((part) => (/^(\*\*|[\w.-]+)$/.test(part) ? part : part.startsWith('.') ? '.*' : '*'));
  return findNames(outline.join('/'), { cwd, ignore: ['**/node_modules'], expandDirectories: false })
    .filter((name) => isScript(name) && matcher.match(name))
    .map((name) => path.posix.join(base, name));
}

/** A file that links make visible under several names is mutated once, under the name that Node loads it by. */
function realName(root: string, name: string): string {
  const [realRoot, real] = [fs.realpathSync.native(root), fs.realpathSync.native(path.resolve(root, name))];
  return isInside(realRoot, real) ? relativeName(realRoot, real) : name;
}

function readSource(root: string, name: string, log: Logger): string {
  const file = path.resolve(root, name);
  if (fs.statSync(file).size > MAX_SOURCE_MEGABYTES * 2 ** 20) {
    throw new Error(`It is larger than ${MAX_SOURCE_MEGABYTES} MB, the limit for a source file.`);
  }
  let bytes: Buffer;
  try {
    bytes = fs.readFileSync(file);
  } catch (error) {
    throw fileError('read', name, error);
  }
  const content = decodeText(bytes);
  const stray = content.indexOf('\uFFFD');
  if (stray >= 0 && !bytes.includes('\uFFFD')) {
    log.warn(
      '%s:%d is not UTF-8; it may be Latin-1. Like Node, Faultline reads such bytes as U+FFFD. Save the file as UTF-8.',
      name,
      new SourceText(content).positionOf(stray).line,
    );
  }
  return content;
}
