// How to find and run the test files of the frameworks that print TAP, where the options do not say.
import fs from 'node:fs';
import path from 'node:path';
import type { FaultlineOptions } from '@faultline/api';
import { findProjectPackage, type ProjectPackage, testScript } from '@faultline/plugin-kit';

export interface Plan {
  /** Empty: the default. */
  globs: string[];
  /** Negated globs that go with the default. */
  ignored: string[];
  env: Record<string, string>;
  /** Node's arguments for one file. */
  argsFor(file: string): string[];
}

interface Framework {
  name: string;
  /** Its flags that are followed by a value. */
  takesValue: RegExp;
  /** Globs that leave out what it would not run by default. */
  ignored: string[];
  /** The arguments that make its command print TAP for one file. Absent: Node can run this file by itself. */
  commandFor(file: string, flags: string[]): string[] | undefined;
}

const FRAMEWORKS: Framework[] = [
  {
    name: 'ava',
    takesValue: /^(-[mcT]|--(match|concurrency|timeout|config|node-arguments))$/,
    ignored: ['!**/_[!_]*', '!**/_[!_]*/**', '!**/{helper,helpers,fixture,fixtures,__helper?(s)__,__fixture?(s)__}/**'],
    commandFor: (_, flags) => [
      '--tap',
      ...flags.filter((flag) => /^(-[ms]|--(match|serial|config|node-arguments))\b/.test(flag)),
    ],
  },
  {
    name: 'tap',
    takesValue: /^(-[Rjtgo]|--(reporter|jobs|timeout|grep|node-arg|coverage-report|output-file))$/,
    ignored: ['!**/{fixture,fixtures,tap-snapshots,.tap}/**', '!**/tap-testdir-*/**'],
    // Its loaders are needed for types only. Its command takes far longer to start than most files take to run.
    commandFor: (file) =>
      /\.[cm]?js$/.test(file) ? undefined : ['--reporter=tap', '--disable-coverage', '--allow-empty-coverage'],
  },
  {
    name: 'tape',
    takesValue: /^(-[ri]|--(require|ignore|ignore-pattern))$/,
    ignored: [],
    commandFor: (_, flags) => (flags.length > 0 ? flags : undefined),
  },
];

export function planFor(options: FaultlineOptions): Plan {
  const { root } = options;
  const candidates = FRAMEWORKS.flatMap((framework) => {
    const installed = findProjectPackage(root, framework.name);
    return installed ? { framework, installed, script: testScript(options, framework.name) } : [];
  });
  // A framework may be installed only because a dependency needs it.
  const main =
    candidates.find(({ script }) => script.isFound) ??
    candidates.find(({ framework }) => isDeclared(root, framework.name));
  const { args = [], nodeArgs = [], env = {} } = main?.script ?? {};
  const words = args.flatMap((word, at) => {
    if (main?.framework.takesValue.test(args[at - 1] ?? '')) return [];
    return main?.framework.takesValue.test(word) ? `${word}=${args[at + 1]}` : word;
  });
  const flags = words.filter((word) => word.startsWith('-'));
  return {
    globs: words.filter((word) => !word.startsWith('-')),
    ignored: main?.framework.ignored ?? [],
    env,
    argsFor(file) {
      const text = fs.readFileSync(path.resolve(root, file), 'utf8');
      const used = candidates.find(({ framework: { name } }) => new RegExp(`['"]${name}['"]`).test(text)) ?? main;
      const command = used?.framework.commandFor(file, used === main ? flags : []);
      const program = used && command ? [binaryOf(used.installed, used.framework.name), ...command] : [];
      return ['--test-reporter=tap', ...nodeArgs, ...program, file];
    },
  };
}

function isDeclared(root: string, name: string): boolean {
  const manifest = path.join(root, 'package.json');
  return fs.existsSync(manifest) && new RegExp(`"${name}"\\s*:\\s*"`).test(fs.readFileSync(manifest, 'utf8'));
}

function binaryOf({ folder, require }: ProjectPackage, name: string): string {
  const { bin } = require('./package.json') as { bin: string | Record<string, string> };
  return path.join(folder, typeof bin === 'string' ? bin : bin[name]!);
}
