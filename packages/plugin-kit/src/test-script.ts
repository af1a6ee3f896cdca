// Tells a runner how the project's test script starts its framework, so that tests see the same flags and environment.
import { createRequire } from 'node:module';
import path from 'node:path';
import type { FaultlineOptions } from '@faultline/api';
import { programOf } from './script/line.js';
import type { TestCommand } from './script/types.js';

export interface TestScript {
  /** The framework's own arguments, with globs expanded where the shell would. */
  args: string[];
  /** Flags for Node: those before the framework's path, and those in NODE_OPTIONS. */
  nodeArgs: string[];
  env: Record<string, string>;
  /** The script starts this framework. */
  isFound?: boolean;
}

/** `testCommand` is core's reading of the script, which it gives to the runners that it can detect. */
type Options = Pick<FaultlineOptions, 'root' | 'configFile' | 'testScript'> & { testCommand?: unknown };

/** Finds the command that runs `binary`, with arguments that `isMatch` accepts. */
export function testScript(
  options: Options,
  binary: string,
  isMatch: (args: string[]) => boolean = () => true,
): TestScript {
  const isBinary = (word = ''): boolean => [binary, `_${binary}`].includes(programOf(word));
  /** The framework is the program, or what Node runs. */
  const placeIn = (words: string[]): number => {
    const at = isBinary(words[0]) ? 0 : /^(node|tsx)$/.test(programOf(words[0] ?? '')) ? words.findIndex(isBinary) : -1;
    return at >= 0 && isMatch(words.slice(at + 1)) ? at : -1;
  };
  const command = (options.testCommand as TestCommand | undefined) ?? read(options, (words) => placeIn(words) >= 0);
  const at = command ? placeIn(command.words) : -1;
  if (!command || at < 0) return { args: [], nodeArgs: [], env: {} };
  const { words, env } = command;
  const compiler = at > 0 && programOf(words[0]!) === 'tsx' ? ['--import=tsx'] : [];
  const nodeArgs = [...flagsAddedTo(env.NODE_OPTIONS), ...compiler, ...words.slice(0, at).slice(1)];
  return { args: words.slice(at + 1), nodeArgs, env, isFound: true };
}

function read(
  { root, testScript: name = 'test' }: Options,
  startsTests: (words: string[]) => boolean,
): TestCommand | undefined {
  if (name === false) return undefined;
  const reader = createRequire(import.meta.url)('../dist/script/index.js') as typeof import('./script/index.js');
  const scripts = {
    scriptsOf: (folder: string) => reader.scriptsIn(path.join(root, folder)),
    nycPreloadsOf: (folder: string) => reader.nycPreloadsIn(path.join(root, folder)),
    membersOf: () => [],
    startsTests,
  };
  const step = reader.stepsOf(scripts, name).find(({ words }) => startsTests(words.map(({ value }) => value)));
  return step && reader.resolveStep(step, root, process.env);
}

/** Without those that this process has from its own environment. */
function flagsAddedTo(nodeOptions = ''): string[] {
  const added = nodeOptions.replace(inherited, '');
  return (added.match(/(?:[^\s"]|"(?:\\.|[^"\\])*")+/g) ?? []).map((word) =>
    word.replace(/"((?:\\.|[^"\\])*)"/g, (_, quoted: string) => quoted.replace(/\\(.)/g, '$1')),
  );
}

const inherited = process.env.NODE_OPTIONS ?? '';
