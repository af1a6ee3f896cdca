// The two lists of files in the style of `.gitignore`: git's own, and `ignorePatterns`.
import path from 'node:path';
import type { FaultlineOptions } from '@faultline/api';
import { relativeName } from '@faultline/plugin-kit';
import ignore, { type Ignore } from 'ignore';
import { withForwardSlashes } from '../options/normalise.js';
import { peekText } from '../support/peek.js';

function rulesOf({ ignorePatterns }: FaultlineOptions): string[] {
  return ignorePatterns.map((pattern) => withForwardSlashes(pattern).replace(/^(!?)\.\//, '$1/'));
}

/** The test takes a name relative to the project's root. Unlike in git, `!` brings a file back from an ignored folder. */
export function ignoredByOptions(options: FaultlineOptions): (name: string) => boolean {
  const rules = rulesOf(options).map((rule) => ({
    ignores: !rule.startsWith('!'),
    list: ignore({ ignorecase: false }).add(rule.replace(/^!/, '')),
  }));
  return (name) => ignore.isPathValid(name) && (rules.findLast(({ list }) => list.ignores(name))?.ignores ?? false);
}

/** Whether a `!` pattern names this folder, or something in it, by its path. */
export function askedForByOptions(options: FaultlineOptions): (folder: string) => boolean {
  const starts = rulesOf(options).flatMap((rule) => /^!\/?([^*?[]*)/.exec(rule)?.[1]?.replace(/\/?$/, '/') ?? []);
  return (folder) => starts.some((start) => start.startsWith(`${folder}/`) || `${folder}/`.startsWith(start));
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
