// Starts `bun test` as the project would, with the runner's preload ahead of the project's own.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { FaultlineOptions } from '@faultline/api';
import { findProjectPackage, messageOf, optionsError, readText, testScript } from '@faultline/plugin-kit';
import { runProcess } from '@faultline/runtime';
import { parse, stringify } from 'smol-toml';
import { type Case, readCases } from './junit.js';
import { type Event, type Order, ORDER_VARIABLE } from './protocol.js';

const TAKES_VALUE =
  /^(-[rtcdl]|--(preload|require|import|config|define|loader|conditions|env-file|tsconfig-override|timeout|retry|rerun-each|seed|test-name-pattern|max-concurrency|path-ignore-patterns|environment|globals|shard|coverage-.+|reporter.*))$/;
/** Flags that would change files, wait for a person, or report or choose tests in a way of their own. */
const LEFT_OUT =
  /^(-[uc]|--(update-.+|config|watch|hot|inspect.*|bail|coverage.*|reporter.*|dots|changed|shard|rerun-each|check))(=|$)/;
const NAME_PATTERN = /^(-t|--test-name-pattern)=/;
/** Until then, a short script in the place of the program. */
const PLACEHOLDER_BYTES = 10_000;

export interface BunRun {
  events: Event[];
  cases: Case[];
  /** The exit code or the signal. */
  ending: number | string | null;
  output: string;
}

export class BunCommand {
  /** The test script's arguments that choose files. */
  readonly filters: string[];
  readonly #flags: string[];
  readonly #env: NodeJS.ProcessEnv;
  readonly #program: string;
  readonly #folder = fs.mkdtempSync(path.join(process.env.FAULTLINE_SCRATCH ?? os.tmpdir(), 'bun-'));

  constructor(private readonly options: FaultlineOptions) {
    const { args, env } = testScript(options, 'bun', (words) => words.includes('test') && !words.includes('run'));
    const words = args
      .flatMap((word, at) =>
        TAKES_VALUE.test(args[at - 1] ?? '') ? [] : TAKES_VALUE.test(word) ? `${word}=${args[at + 1]}` : word,
      )
      .filter((word, at, all) => at !== all.indexOf('test'));
    const flags = words.filter((word) => word.startsWith('-'));
    this.filters = words.filter((word) => !word.startsWith('-'));
    // Workers are parallel already, and one process keeps the events in order.
    this.#flags = flags
      .filter((flag) => !LEFT_OUT.test(flag))
      .map((flag) => flag.replace(/^--parallel(=.*)?$/, '--isolate'));
    this.#program = findBun(options.root);
    this.#writeConfigs(flags.find((flag) => /^(-c|--config)=/.test(flag))?.replace(/^.*?=/, '') ?? 'bunfig.toml');
    const preload = `"--preload=${path.join(import.meta.dirname, 'preload.js').replaceAll(path.sep, '/')}"`;
    const BUN_OPTIONS = `${preload} ${env.BUN_OPTIONS ?? process.env.BUN_OPTIONS ?? ''}`.trim();
    this.#env = { ...env, BUN_OPTIONS, DO_NOT_TRACK: '1' };
  }

  /** `names` takes the place of the test script's pattern. */
  async run(order: Omit<Order, 'eventFile'>, args: string[], names?: string): Promise<BunRun> {
    const [eventFile, reportFile] = [path.join(this.#folder, 'events'), path.join(this.#folder, 'junit.xml')];
    for (const file of [eventFile, reportFile]) fs.writeFileSync(file, '');
    const isLeftOut = (flag: string): boolean =>
      (names !== undefined && NAME_PATTERN.test(flag)) ||
      (!!order.listsFiles && /^(-r|--(preload|require|import))=/.test(flag));
    const { ending, output } = await runProcess({
      command: this.#program,
      args: [
        'test',
        `--config=${path.join(this.#folder, order.listsFiles ? 'listing.toml' : 'bunfig.toml')}`,
        ...this.#flags.filter((flag) => !isLeftOut(flag)),
        ...['--reporter=junit', `--reporter-outfile=${reportFile}`, '--pass-with-no-tests'],
        ...(names === undefined ? [] : [`--test-name-pattern=${names}`]),
        ...args,
      ],
      cwd: this.options.root,
      env: { ...process.env, ...this.#env, [ORDER_VARIABLE]: JSON.stringify({ ...order, eventFile }) },
    }).catch((error: unknown) => {
      throw optionsError(
        `Cannot start Bun: ${messageOf(error)}\nPut it on the PATH, or run: npm install --save-dev bun`,
      );
    });
    const events = fs.readFileSync(eventFile, 'utf8').split('\n').slice(0, -1);
    const cases = readCases(fs.readFileSync(reportFile, 'utf8'));
    return { events: events.map((line) => JSON.parse(line) as Event), cases, ending, output };
  }

  dispose(): void {
    fs.rmSync(this.#folder, { recursive: true, force: true });
  }

  /** The config's preloads come before those of the command line, and no flag switches its coverage threshold off. */
  #writeConfigs(name: string): void {
    const file = path.resolve(this.options.root, name);
    let config: { preload?: unknown; test?: { preload?: unknown; randomize?: boolean } };
    try {
      config = fs.existsSync(file) ? parse(readText(file)) : {};
    } catch (error) {
      throw optionsError(`Cannot read ${name}: ${messageOf(error)}`);
    }
    const hooks = path.join(import.meta.dirname, 'test-hooks.js');
    const kept = Object.entries(config.test ?? {}).filter(([key]) => !/^(coverage|reporter|rerunEach)/.test(key));
    const seed = config.test?.randomize ? { seed: 1 } : {};
    const write = (target: string, preload: unknown[]): void =>
      fs.writeFileSync(
        path.join(this.#folder, target),
        stringify({ ...config, test: { ...seed, ...Object.fromEntries(kept), preload } }),
      );
    write('bunfig.toml', [hooks, config.test?.preload ?? []].flat());
    write('listing.toml', [hooks]);
  }
}

/** The npm package leaves its program in a package for the platform, unless its install script was allowed to run. */
function findBun(root: string): string {
  const installed = findProjectPackage(root, 'bun');
  if (!installed) return 'bun';
  const { optionalDependencies = {}, bin } = installed.require('./package.json') as Record<
    string,
    Record<string, string>
  >;
  const programs = Object.keys(optionalDependencies).flatMap((name) => {
    const folder = findProjectPackage(installed.folder, name)?.folder;
    return folder ? [path.join(folder, 'bin', process.platform === 'win32' ? 'bun.exe' : 'bun')] : [];
  });
  const main = path.join(installed.folder, bin!.bun!);
  const isScript = fs.statSync(main).size < PLACEHOLDER_BYTES;
  return (isScript && programs.find((file) => fs.existsSync(file))) || main;
}
