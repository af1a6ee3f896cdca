// Follows a script through its variables, its wrappers and the scripts that it starts, down to single commands.
import path from 'node:path';
import { literalWord, programOf, shellLine, textOf } from './line.js';
import { parseScript, type Commands } from './parse.js';
import { scriptCallIn, type ScriptCall } from './script-calls.js';
import type { Scripts, Step, Surrounding, Task, Word } from './types.js';

/** What holds for a command, from all that came before it. */
type Scope = Omit<Step, 'words'> & { /** The scripts that are being read, against cycles. */ open: string[] };

const ASSIGNMENT = /^[A-Za-z_]\w*=/;
/** These change the shell that runs them. */
const BUILT_INS = /^(export|unset|set|source|\.|cd|pushd|ulimit|umask|shopt)$/;
const COVERAGE_TOOLS = /^(c8|nyc|istanbul)$/;
/** These take the name of a framework as an argument without starting it. */
const NO_WRAPPERS = /^(echo|printf|rm|rimraf|mkdir|cp|mv|cat|eslint|prettier|tsc|npm|pnpm|yarn|git|which)$/;

const NAMES_MODULE = /^--(require|import)$/;
const MUTATION_TESTERS = /^(faultline|stryker)$/;

/** The commands that `npm run <name>` would run in `folder`, in order, up to one that starts a mutation test. */
export function stepsOf(scripts: Scripts, name: string, folder = '.'): Step[] {
  let groups = 0;

  function ofScript(name: string, appended: string, outer: Scope): Step[] {
    const all = scripts.scriptsOf(outer.folder);
    const key = keyOf({ folder: outer.folder, name });
    if (!Object.hasOwn(all, name) || outer.open.includes(key)) return [];
    const scope = { ...outer, packageFolder: outer.folder, open: [...outer.open, key] };
    return [`pre${name}`, name, `post${name}`].flatMap((script) => {
      const line = script === name ? `${all[name]} ${appended}` : (all[script] ?? '');
      return ofCommands(parseScript(line), { ...scope, script });
    });
  }

  function ofCommands(commands: Commands, outer: Scope): Step[] {
    let scope = outer;
    return commands.flatMap((command) => {
      if (Array.isArray(command)) return ofCommands(command, scope);
      const { words, isAside } = command;
      if (!BUILT_INS.test(words[0]?.value ?? '') && !words.every(({ text }) => ASSIGNMENT.test(text)))
        return ofWords(words, isAside ? { ...scope, isAside } : scope);
      if (!isAside && words.length > 0) scope = afterStatement(scope, words);
      return [];
    });
  }

  function ofWords(words: Word[], scope: Scope): Step[] {
    const values = words.map(({ value }) => value);
    const program = programOf(values[0] ?? '');
    if (words.length === 0) return [];
    if (scripts.startsTests(values) && !ASSIGNMENT.test(values[0]!)) return [stepOf(words, scope)];

    const setsVariables = /^(cross-env|env)$/.test(program) && !values[1]?.startsWith('-');
    const variables = words.findIndex(({ value }, at) => !(at === 0 && setsVariables) && !ASSIGNMENT.test(value));
    if (variables > 0)
      return ofWords(words.slice(variables), withVariables(scope, 'prefix', words.slice(0, variables)));

    const call = scriptCallIn(words);
    const called = call && ofCall(call, scope);
    if (called) return called;
    if (/^(npx|pnpx|bunx|exec|time)$/.test(program) || /^npm (exec|x)$/.test(`${program} ${values[1]}`))
      return ofWords(afterFlags(words.slice(program === 'npm' ? 2 : 1)), scope);

    const isCoverage = COVERAGE_TOOLS.test(program);
    const isInner = (_: Word, at: number): boolean =>
      scripts.startsTests(values.slice(at)) ||
      scriptCallIn(words.slice(at)) !== undefined ||
      (isCoverage && /^(node|tsx|cross-env|env|npx)$/.test(values[at]!)) ||
      (isCoverage && values[at - 1] === '--' && program !== 'istanbul');
    // Node is a wrapper only with a file to run before the name.
    const first = program === 'node' ? values.findIndex((value, at) => at > 0 && !value.startsWith('-')) : 0;
    const at = NO_WRAPPERS.test(program)
      ? -1
      : words.findIndex((word, at) => at > first && !NAMES_MODULE.test(values[at - 1]!) && isInner(word, at));
    if (at < 0) return [stepOf(words, scope)];
    const [wrapper, inner] = [words.slice(0, at), words.slice(at)];
    if (isCoverage) {
      const own = inner.filter(({ value }, index) => !(program === 'istanbul' && index === 1 && value === '--'));
      const preloads = program === 'nyc' ? preloadsOfNyc(wrapper, scripts.nycPreloadsOf(scope.folder)) : [];
      return ofWords(own, scope).map((step) => withPreloads(step, preloads));
    }
    const wrapped = within(scope, { kind: 'prefix', text: textOf(wrapper) });
    return ofWords(inner, { ...wrapped, isLiteral: false, wrappers: [...scope.wrappers, program] });
  }

  /** Nothing if it names neither a script nor a program. */
  function ofCall(call: ScriptCall, outer: Scope): Step[] | undefined {
    let scope = outer.surroundings.at(-1)?.kind === 'prefix' ? within(outer, { kind: 'shell', text: '' }) : outer;
    if (call.isParallel) scope = { ...scope, parallelGroup: scope.parallelGroup ?? ++groups };
    const here = path.posix.join(scope.folder, call.folder?.replaceAll('\\', '/') ?? '.').replace(/\/$/, '');
    const members = call.filters && scripts.membersOf(here, call.filters);
    const folders = members ? [...(call.includesRoot ? [here] : []), ...members] : [here];
    const tasks = folders.flatMap((folder) => {
      const names = Object.keys(scripts.scriptsOf(folder));
      return call.scripts.flatMap(([pattern, appended]) =>
        names.filter((name) => matchesScript(pattern, name)).map((name) => ({ folder, name, appended })),
      );
    });
    // A task that only its runner can carry out stands for the command that asks for it.
    if (call.orderedBy && tasks.length > 0 && tasks.every((task) => scope.open.includes(keyOf(task)))) return undefined;
    const before = (call.orderedBy && here === '.' && scripts.tasksBefore?.(call.orderedBy, tasks)) || [];
    const first = before
      .filter((task) => !tasks.some((other) => other.appended && keyOf(other) === keyOf(task)))
      .flatMap(({ folder, name }) => ofScript(name, '', movedTo(scope, folder)));
    const named = folders.flatMap((folder) => {
      const inFolder = movedTo(scope, folder);
      const matches = tasks
        .filter((task) => task.folder === folder)
        .map(({ name, appended }) => ofScript(name, appended, inFolder));
      const isProgram = matches.length === 0 && call.otherwise && (!members || call.scripts.length === 0);
      return isProgram ? [ofWords(call.otherwise!, inFolder)] : matches;
    });
    const lines = call.lines?.map((line) => ofCommands(parseScript(line), scope)) ?? [];
    return named.length + lines.length > 0 ? [first, ...named, ...lines].flat() : undefined;
  }

  const start = { script: name, folder: '.', packageFolder: '.', surroundings: [], env: {}, wrappers: [], open: [] };
  const steps = ofScript(name, '', movedTo({ ...start, isLiteral: true }, folder));
  const end = steps.findIndex(({ words }) => MUTATION_TESTERS.test(programOf(words[0]!.value)));
  return end < 0 ? steps : steps.slice(0, end);
}

function keyOf({ folder, name }: Task): string {
  return `${folder} ${name}`;
}

function stepOf(words: Word[], { open: _, ...scope }: Scope): Step {
  return { ...scope, words, isLiteral: scope.isLiteral && words.every(({ isLiteral }) => isLiteral) };
}

function within(scope: Scope, surrounding: Surrounding): Scope {
  return { ...scope, surroundings: [...scope.surroundings, surrounding] };
}

function movedTo(scope: Scope, folder: string): Scope {
  if (folder === scope.folder) return scope;
  const text = shellLine(['cd', path.posix.relative(`/${scope.folder}`, `/${folder}`)]);
  return { ...within(scope, { kind: 'statement', text }), folder };
}

function withVariables(scope: Scope, kind: Surrounding['kind'], words: Word[]): Scope {
  const known = words.filter(({ value, isLiteral }) => isLiteral && ASSIGNMENT.test(value));
  return {
    ...within(scope, { kind, text: textOf(words) }),
    env: { ...scope.env, ...Object.fromEntries(known.map(({ value }) => value.split(/=(.*)/s, 2))) },
    // cross-env expands variables itself, whatever the quotes.
    isLiteral: scope.isLiteral && words.every(({ value, isLiteral }) => isLiteral && !value.includes('$')),
  };
}

function afterStatement(scope: Scope, words: Word[]): Scope {
  const [program, ...rest] = words;
  if (program!.value === 'export' && rest.every(({ value }) => ASSIGNMENT.test(value)))
    return withVariables(scope, 'statement', words);
  const after = within(scope, { kind: 'statement', text: textOf(words) });
  if (!/^(cd|pushd)$/.test(program!.value) || !rest[0]?.isLiteral) return { ...after, isLiteral: false };
  return { ...after, folder: path.posix.join(scope.folder, rest[0].value.replaceAll('\\', '/')).replace(/\/$/, '') };
}

function afterFlags(words: Word[]): Word[] {
  const takesValue = (at: number): boolean => /^(-p|--package)$/.test(words[at - 1]?.value ?? '');
  const first = words.findIndex(({ value }, at) => !value.startsWith('-') && !takesValue(at));
  return first < 0 ? [] : words.slice(first);
}

/** As npm-run-all has it: `*` stops at a colon, and `**` does not. */
function matchesScript(pattern: string, name: string): boolean {
  const source = pattern.replace(/\*\*|\W/g, (sign) => (sign === '**' ? '.*' : sign === '*' ? '[^:]*' : `\\${sign}`));
  return new RegExp(`^${source}$`).test(name);
}

/** The modules that nyc loads ahead of the tests, which is how many projects set up their compiler. */
function preloadsOfNyc(words: Word[], configured: string[]): string[] {
  const given = words.flatMap(({ value }, at) =>
    /^(-i|--require)$/.test(words[at - 1]?.value ?? '') ? value : (/^--require=(.*)/.exec(value)?.[1] ?? []),
  );
  return given.length > 0 ? given : configured;
}

/** These frameworks load a module for `--require`, as Node does. The others compile by themselves. */
function withPreloads(step: Step, preloads: string[]): Step {
  const [program, ...rest] = step.words;
  if (!/^(_?mocha|jasmine|tape|node)$/.test(programOf(program!.value))) return step;
  return { ...step, words: [program!, ...preloads.map((name) => literalWord(`--require=${name}`)), ...rest] };
}
