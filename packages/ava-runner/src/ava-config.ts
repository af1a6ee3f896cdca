// Has AVA's own command read the config and the flags, and stops it just before it would run anything.
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { optionsError, type ProjectPackage, relativeName } from '@faultline/plugin-kit';
import { importPart } from './internals.js';

const CONFIG_FILES = ['package.json', 'ava.config.js', 'ava.config.cjs', 'ava.config.mjs'];

type Filter = { pattern: string; lineNumbers: number[] | null }[];

export interface Provider {
  type: string;
  protocol: string;
  main: { compile(settings: { cacheDir: string; files: string[] }): Promise<unknown> };
}

/** Those of AVA's resolved options that its runner of one file does not take as they are. */
export interface AvaOptions {
  projectDir: string;
  globs: object;
  providers: Provider[];
  /** Before AVA 6, only paths. */
  require: (string | [string, ...unknown[]])[];
  /** Before AVA 8, which imports every file. */
  moduleTypes?: Record<string, string>;
  environmentVariables: Record<string, string>;
  nodeArguments: string[];
  workerArgv?: string[];
  timeout: string;
}

export interface AvaConfig {
  options: AvaOptions;
  filter: Filter;
  /** Where the config may have come from. */
  files: string[];
}

export async function readConfig(ava: ProjectPackage, root: string, args: string[]): Promise<AvaConfig> {
  const { default: Api } = await importPart<{ default: { prototype: object } }>(ava, 'api');
  const { default: runCommand } = await importPart<{ default(): Promise<void> }>(ava, 'cli');
  const { argv, execArgv, exit } = process;
  const { error } = console;
  const listeners = process.listeners('SIGINT');
  const named = args.flatMap((word, at) =>
    args[at - 1] === '--config' ? word : (/^--config=(.*)/.exec(word)?.[1] ?? []),
  );
  const files = [...CONFIG_FILES, ...named].map((name) => path.resolve(root, name));
  let complaint = '';
  try {
    return await new Promise((resolve, reject) => {
      function run(this: { options: AvaOptions }, { filter }: { filter: Filter }): Promise<never> {
        resolve({ options: this.options, filter, files });
        return new Promise(() => undefined);
      }
      Object.assign(Api.prototype, { run });
      Object.assign(process, { argv: [argv[0], 'ava', ...args], execArgv: [] });
      console.error = (text: unknown): void => void (complaint += stripVTControlCharacters(String(text)));
      process.exit = (): never => {
        throw optionsError(
          `AVA cannot start: ${complaint.replace(/\n\s+at .*/g, '').replace(/^\W+/, '')}\nCheck that \`ava\` works.`,
        );
      };
      runCommand().catch(reject);
    });
  } finally {
    Object.assign(process, { argv, execArgv, exit });
    console.error = error;
    for (const listener of process.listeners('SIGINT'))
      if (!listeners.includes(listener)) process.off('SIGINT', listener);
  }
}

export async function findTests(ava: ProjectPackage, root: string, { options, filter }: AvaConfig): Promise<string[]> {
  const globs = await importPart<Record<'findTests' | 'applyTestFileFilter', (settings: object) => Promise<string[]>>>(
    ava,
    'globs',
  );
  const { projectDir: cwd, providers } = options;
  const testFiles = await globs.findTests({ cwd, ...options.globs });
  const patterns = filter.map(({ pattern }) => pattern);
  const chosen =
    filter.length > 0 ? await globs.applyTestFileFilter({ cwd, filter: patterns, providers, testFiles }) : testFiles;
  return chosen.map((file) => relativeName(root, file)).sort();
}
