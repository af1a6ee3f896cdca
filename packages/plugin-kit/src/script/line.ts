// Writes words and steps as lines for the system's shell.
import path from 'node:path';
import type { Step, Word } from './types.js';

/** Words as one line for the system's shell, each arriving as it is. */
export function shellLine(words: readonly string[], platform: NodeJS.Platform = process.platform): string {
  const quote = (word: string): string =>
    platform === 'win32' ? `"${word.replaceAll('"', '""')}"` : `'${word.replaceAll("'", `'\\''`)}'`;
  return words.map((word) => (/^[\w@:=./-]+$/.test(word) ? word : quote(word))).join(' ');
}

export function literalWord(value: string): Word {
  return { text: shellLine([value]), value, isLiteral: true };
}

export function textOf(words: readonly Word[]): string {
  return words.map(({ text }) => text).join(' ');
}

/** A line that runs just this step from the project's folder, with its variables and wrappers. */
export function lineOf({ words, surroundings }: Pick<Step, 'words' | 'surroundings'>): string {
  return surroundings.reduceRight((line, { kind, text }) => {
    if (kind !== 'shell') return `${text}${kind === 'statement' ? ' &&' : ''} ${line}`;
    return process.platform === 'win32' ? `cmd /d /s /c "${line}"` : shellLine(['sh', '-c', line]);
  }, textOf(words));
}

/** The name of the program that a word starts, whether by its name or by its path in a package. Else the word. */
export function programOf(word: string): string {
  const name = /(?:^|[\\/])(?:\.?bin|node_modules)[\\/](?:.*[\\/])?([^\\/]+)$/.exec(word)?.[1];
  return (name?.replace(/\.([cm]?js|cmd|exe)$/, '') ?? word).replace(/(?<=\w)@[\w.^~<>=]+$/, '');
}

/** The PATH of a script in `folder`. */
export function pathFor(folder: string, env: NodeJS.ProcessEnv): Record<string, string> {
  const name = Object.keys(env).find((key) => key.toUpperCase() === 'PATH') ?? 'PATH';
  const bins = [path.join(folder, 'node_modules', '.bin')];
  for (let above = folder; above !== path.dirname(above);)
    bins.push(path.join((above = path.dirname(above)), 'node_modules', '.bin'));
  return { [name]: [...bins, env[name]].join(path.delimiter) };
}
