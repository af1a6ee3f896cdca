// The parts of Mocha's command line that it does not export. They only read config; running tests needs none of them.
import { messageOf, optionsError, type ProjectPackage } from '@faultline/plugin-kit';

/** Mocha's options, as its command line parses them. `_` holds the specs. */
export interface ParsedOptions extends Record<string, unknown> {
  _: string[];
  require?: string[];
  'node-option'?: string[];
}

export interface MochaInternals {
  loadOptions(argv: string[]): ParsedOptions;
  collectFiles(options: object): string[];
  nodeFlagsOf(options: ParsedOptions): string[];
}

interface NodeFlags {
  isNodeFlag(name: string): boolean;
  unparseNodeFlags(flags: object): string[];
}

export function internalsOf(mocha: ProjectPackage): MochaInternals {
  const load = <T>(name: string): T => {
    for (const extension of ['.cjs', '.js']) {
      try {
        return mocha.require(`./lib/cli/${name}${extension}`) as T;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
      }
    }
    throw optionsError(`Faultline cannot read the config of Mocha ${mocha.version}. Set "testRunner" to "command".`);
  };
  const { loadOptions } = load<Pick<MochaInternals, 'loadOptions'>>('options');
  const { isNodeFlag, unparseNodeFlags } = load<NodeFlags>('node-flags');
  return {
    loadOptions(argv) {
      try {
        return loadOptions(argv);
      } catch (error) {
        throw optionsError(`Mocha cannot read its config: ${messageOf(error)}`);
      }
    },
    collectFiles(options) {
      // Mocha ends the process when it finds no files. Core has a better message for that.
      const { exit } = process;
      process.exit = (() => undefined) as never;
      try {
        const found = load<(options: object) => string[] | { files: string[] }>('collect-files')(options);
        return Array.isArray(found) ? found : found.files;
      } finally {
        process.exit = exit;
      }
    },
    nodeFlagsOf: (options) =>
      options['node-option']?.flatMap((option) => `--${option}`.split(/ (.*)/s, 2)) ??
      unparseNodeFlags(Object.fromEntries(Object.entries(options).filter(([name]) => isNodeFlag(name)))),
  };
}
