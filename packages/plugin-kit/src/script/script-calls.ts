// The commands by which one script starts others: those of package managers and of task runners.
import { programOf, textOf } from './line.js';
import type { TaskRunner, Word } from './types.js';

export interface ScriptCall {
  /** Each is a name, which may hold `*`, and the text that is appended to the script. */
  scripts: [pattern: string, appended: string][];
  /** Lines for a shell, which some task runners take beside names. */
  lines?: string[];
  /** It runs them in the packages that these filters choose. Absent: in one package. */
  filters?: string[];
  includesRoot?: boolean;
  /** That package, relative to the working directory. */
  folder?: string;
  isParallel?: boolean;
  /** The task runner whose config says what else must run first. */
  orderedBy?: TaskRunner;
  /** Without a script of that name, these words are run as a command. */
  otherwise?: Word[];
}

interface Parsed {
  /** The values of the flags whose names match. */
  flag(name: RegExp): string[];
  positionals: Word[];
  /** What follows `--`, or the last positional that was asked for. */
  rest: Word[];
}

/** Stops after the first positional that `isLast` accepts. */
function parsed(words: Word[], takesValue: RegExp, isLast = (_: string): boolean => false): Parsed {
  const flags: [string, string][] = [];
  const positionals: Word[] = [];
  let at = 0;
  while (at < words.length) {
    const word = words[at++]!;
    const [name = '', value] = word.value.split(/=(.*)/s);
    if (word.value === '--') break;
    if (name.startsWith('-')) flags.push([name, value ?? (takesValue.test(name) ? (words[at++]?.value ?? '') : '')]);
    else if (positionals.push(word) && isLast(word.value)) break;
  }
  const flag = (name: RegExp): string[] => flags.filter(([key]) => name.test(key)).map(([, value]) => value);
  return { flag, positionals, rest: words.slice(at) };
}

const withoutDashes = (words: Word[]): Word[] => words.slice(words[0]?.value === '--' ? 1 : 0);
const chosen = (all: string[], filters: string[]): string[] | undefined =>
  all.length + filters.length > 0 ? filters : undefined;
const excluding = (filters: string[]): string[] => filters.map((filter) => `!${filter}`);
const listed = (values: string[]): string[] => values.flatMap((value) => value.split(','));

function npm(words: Word[]): ScriptCall | undefined {
  const { flag, positionals, rest } = parsed(words, /^(-[wC]|--(workspace|prefix|loglevel))$/);
  const [command, ...others] = positionals;
  const isTest = /^(t|tst|test)$/.test(command?.value ?? '');
  const name = isTest ? 'test' : /^run(-script)?$/.test(command?.value ?? '') ? others.shift()?.value : undefined;
  if (name === undefined) return undefined;
  return {
    scripts: [[name, textOf([...others, ...rest])]],
    filters: chosen(flag(/^(--?ws|--workspaces)$/), flag(/^(-w|--workspace)$/)),
    includesRoot: flag(/^--include-workspace-root$/).length > 0,
    folder: flag(/^(-C|--prefix)$/).at(-1),
  };
}

/** Also Yarn and Bun, which likewise run a script or a program by its name alone. */
function pnpm(words: Word[], manager: string): ScriptCall | undefined {
  const takesValue = /^(-[FCj]|--(filter|dir|cwd|workspace-concurrency|reporter|include|exclude|from|jobs))$/;
  const isMember = words[0]?.value === 'workspace';
  const isName = (word: string): boolean => !/^(run|run-script|workspaces|foreach|recursive)$/.test(word);
  const { flag, positionals, rest } = parsed(words.slice(isMember ? 2 : 0), takesValue, isName);
  const name = positionals.at(-1);
  if (!name || (manager === 'bun' && positionals.length === 1 && name.value === 'test')) return undefined;
  const all = [
    ...flag(/^(-r|--recursive)$/),
    ...positionals.map(({ value }) => value).filter((v) => /^(workspaces|recursive)$/.test(v)),
  ];
  const filters = [...flag(/^(-F|--filter|--include|--from)$/), ...excluding(flag(/^--exclude$/))];
  const isProgram = /^(exec|dlx|x)$/.test(name.value);
  return {
    scripts: isProgram ? [] : [[name.value === 't' ? 'test' : name.value, textOf(withoutDashes(rest))]],
    filters: isMember ? [words[1]!.value] : chosen(all, filters),
    folder: flag(/^(-C|--dir|--cwd)$/).at(-1),
    otherwise: isProgram ? withoutDashes(rest) : [name, ...rest],
  };
}

function npmRunAll(words: Word[], program: string): ScriptCall {
  const { flag, positionals } = parsed(words, /^--(max-parallel|npm-path)$/);
  const scripts = positionals.map(({ value }): [string, string] => {
    const [name = '', appended = ''] = value.split(/\s+(?:--\s+)?(.*)/s);
    return [name, appended.replace(/\{[@*\d]\}/g, '')];
  });
  return { scripts, isParallel: program === 'run-p' || flag(/^(-\w*p\w*|--parallel)$/).length > 0 };
}

function concurrently(words: Word[]): ScriptCall {
  const takesValue = /^(-\w*[mnscplt]|--(max-processes|names|success|prefix(-colors|-length)?|hide|restart-\w+))$/;
  const lines = parsed(words, takesValue).positionals.map(({ value }) =>
    value.replace(/^(npm|pnpm|yarn|bun):/, 'run-s '),
  );
  return { scripts: [], lines, isParallel: true };
}

function turbo(words: Word[]): ScriptCall {
  const takesValue = /^(-F|--(filter|concurrency|cache-dir|output-logs|log-order|ui|env-mode))$/;
  const { flag, positionals, rest } = parsed(words, takesValue);
  const tasks = positionals.filter(({ value }) => value !== 'run');
  return {
    scripts: tasks.map(({ value }) => [value, textOf(rest)]),
    filters: flag(/^(-F|--filter)$/),
    orderedBy: flag(/^--only$/).length > 0 ? undefined : 'turbo',
  };
}

function lerna(words: Word[]): ScriptCall | undefined {
  const { flag, positionals, rest } = parsed(words, /^--(scope|ignore|concurrency|loglevel)$/);
  const [command, names] = positionals;
  if (command?.value !== 'run' || !names) return undefined;
  const scripts = listed([names.value]).map((name): [string, string] => [name, textOf(rest)]);
  return { scripts, filters: [...flag(/^--scope$/), ...excluding(flag(/^--ignore$/))], orderedBy: 'nx' };
}

/** What `affected` would leave out depends on the moment, so it stands for all. */
function nx(words: Word[]): ScriptCall | undefined {
  const { flag, positionals, rest } = parsed(words, /^(-[tpc]|--(targets?|projects|exclude|base|head|configuration))$/);
  const [command = '', ...others] = positionals.map(({ value }) => value);
  const call = (targets: string[], filters: string[]): ScriptCall => ({
    scripts: targets.map((name) => [name, textOf(rest)]),
    filters: [...filters, ...excluding(listed(flag(/^--exclude$/)))],
    orderedBy: flag(/^--exclude-?task-?dependencies$/i).length > 0 ? undefined : 'nx',
  });
  const [, many, target] = /^(run-many|affected)(?::(.+))?$/.exec(command) ?? [];
  if (many)
    return call(
      target ? [target] : [...listed(flag(/^(-t|--targets?)$/)), ...others],
      listed(flag(/^(-p|--projects)$/)),
    );
  if (command !== 'run') return call([command], others.slice(0, 1));
  const [project = '', name = ''] = (others[0] ?? '').split(':');
  return call([name], [project]);
}

function node([flag, name, ...rest]: Word[]): ScriptCall | undefined {
  return flag?.value === '--run' && name ? { scripts: [[name.value, textOf(withoutDashes(rest))]] } : undefined;
}

function shell([flag, line]: Word[]): ScriptCall | undefined {
  return /^-\w*c$/.test(flag?.value ?? '') && line ? { scripts: [], lines: [line.value] } : undefined;
}

const CALLERS: Record<string, (words: Word[], program: string) => ScriptCall | undefined> = {
  ...{ npm, pnpm, yarn: pnpm, bun: pnpm, node, turbo, lerna, nx },
  ...{ 'run-s': npmRunAll, 'run-p': npmRunAll, 'npm-run-all': npmRunAll, 'npm-run-all2': npmRunAll },
  ...{ concurrently, conc: concurrently, sh: shell, bash: shell },
  'cross-env-shell': (words) => ({
    scripts: [],
    lines: [words.map(({ text, value }) => (/^\w+=/.test(text) ? `export ${text} &&` : value)).join(' ')],
  }),
};

export function scriptCallIn([first, ...rest]: Word[]): ScriptCall | undefined {
  const program = programOf(first?.value ?? '');
  return Object.hasOwn(CALLERS, program) ? CALLERS[program]!(rest, program) : undefined;
}
