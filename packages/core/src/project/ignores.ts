// The two lists of files in the style of `.gitignore`: git's own, and `ignorePatterns`.
import path from 'node:path';
import type { FaultlineOptions } from '@faultline/api';
import { relativeName } from '@faultline/plugin-kit';
import ignore, { type Ignore } from 'ignore';
import { braceExpand, Minimatch } from 'minimatch';
import { withForwardSlashes } from '../options/normalise.js';
import { peekText } from '../support/peek.js';

interface Rule {
  ignores: boolean;
  /** With its braces expanded, and without `!`. */
  globs: string[];
}

function rulesOf({ ignorePatterns }: FaultlineOptions): Rule[] {
  return ignorePatterns.map((pattern) => {
    const glob = withForwardSlashes(pattern).replace(/^!/, '').replace(/^\.\//, '/');
    return { ignores: !pattern.startsWith('!'), globs: glob.includes('{') ? braceExpand(glob) : [glob] };
  });
}

/** As in git, a glob with no slash before its end matches at any depth, and one that matches a folder covers its files. */
function matcherOf(glob: string): (name: string) => boolean {
  if (!/[!+@?*]\(.*\)/.test(glob)) {
    const list = ignore({ ignorecase: false }).add(glob);
    return (name) => list.ignores(name);
  }
  const body = (/\/./.test(glob) ? glob.replace(/^\//, '') : `**/${glob}`).replace(/\/$/, '');
  const [self, below] = [body, `${body}/**`].map((one) => new Minimatch(one, { dot: true, nonegate: true }));
  return (name) => below!.match(name) || (!glob.endsWith('/') && self!.match(name));
}

/** Tools look for these upwards from a copy that lies inside the project, so those who list what to keep omit them. */
const FOUND_UPWARDS = /^(package\.json|[tj]sconfig\.json|\.\w+rc(\.\w+)?|[\w.-]+\.config\.\w+)$/;

/** The test takes a name relative to the project's root. Unlike in git, `!` brings a file back from an ignored folder. */
export function ignoredByOptions(options: FaultlineOptions): (name: string) => boolean {
  const rules = rulesOf(options).flatMap(({ ignores, globs }) =>
    globs.map((glob) => ({ ignores, matches: matcherOf(glob), isCatchAll: /^[/*]+$/.test(glob) })),
  );
  return (name) => {
    const rule = ignore.isPathValid(name) ? rules.findLast(({ matches }) => matches(name)) : undefined;
    return rule !== undefined && rule.ignores && !(rule.isCatchAll && FOUND_UPWARDS.test(name));
  };
}

/** Whether a `!` pattern names this folder, or something in it, by its path. */
export function askedForByOptions(options: FaultlineOptions): (folder: string) => boolean {
  const globs = rulesOf(options).flatMap(({ ignores, globs }) => (ignores ? [] : globs));
  const starts = globs.map((glob) =>
    /^\/?([^*?[(]*)/
      .exec(glob)![1]!
      .replace(/[^/]*[!+@]$/, '')
      .replace(/\/?$/, '/'),
  );
  return (folder) => starts.some((start) => start.startsWith(`${folder}/`) || `${folder}/`.startsWith(start));
}

/** Whether a `!` pattern that begins with a wildcard may bring back a file in an ignored folder. */
export function mayHoldKept(options: FaultlineOptions): (folder: string) => boolean {
  const globs = rulesOf(options).flatMap(({ ignores, globs }) => (ignores ? [] : globs));
  const matchers = globs.map(
    (glob) => new Minimatch(glob.replace(/^\//, ''), { dot: true, nonegate: true, partial: true }),
  );
  return (folder) => matchers.some((matcher) => matcher.match(folder));
}

/** Reads `.gitignore` files itself, so it needs neither git nor a repository. */
export class GitIgnores {
  readonly #lists = new Map<string, Ignore | undefined>();

  /** Goes by the lists from `top` down. A folder's path ends with a separator. */
  coversBelow(top: string, file: string): boolean {
    const slash = file.endsWith(path.sep) ? '/' : '';
    for (let folder = path.dirname(file); folder.length >= top.length; folder = path.dirname(folder)) {
      const name = relativeName(folder, file) + slash;
      const result = ignore.isPathValid(name) ? this.#listOf(folder)?.test(name) : undefined;
      if (result?.ignored || result?.unignored) return result.ignored;
      if (folder === path.dirname(folder)) break;
    }
    return false;
  }

  #listOf(folder: string): Ignore | undefined {
    if (!this.#lists.has(folder)) {
      const text = peekText(path.join(folder, '.gitignore'));
      this.#lists.set(folder, text ? ignore({ ignorecase: false }).add(text) : undefined);
    }
    return this.#lists.get(folder);
  }
}
