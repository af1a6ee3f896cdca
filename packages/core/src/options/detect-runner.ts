// Tells which runner a command needs, or else a package: from its config files, its dependencies or its tests.
import fs from 'node:fs';
import { programOf } from '@faultline/plugin-kit/script';
import type { Values } from '../support/json-schema.js';
import { dependenciesOf, foldersUp, readManifest, type Manifest } from '../support/manifest.js';
import { peekJson } from '../support/peek.js';
import { angularRunner } from './detect-angular.js';

export interface Detection {
  options: Values & { testRunner: string };
  /** Words to follow "going by". */
  evidence: string;
}

interface Signs {
  options: Detection['options'];
  /** A command that starts it, from the name of its program on. */
  command: RegExp;
  /** A config file in the project's folder. */
  file?: RegExp;
  /** A field of package.json that configures it. */
  field?: string;
  packages: string[];
}

const program = (names: string, rest = ''): RegExp => new RegExp(`^(?:${names})(?= |$)${rest}`);

const NG_TEST = program('ng', '\\s+test');

/** Karma comes before the frameworks that it runs, and TAP after those that can print it. */
const SIGNS: Signs[] = [
  {
    options: { testRunner: 'vitest' },
    command: program('vitest'),
    file: /^vitest\.(config|workspace)\.([cm]?[jt]s|json)$/,
    packages: ['vitest'],
  },
  {
    options: { testRunner: 'jest', jest: { projectType: 'create-react-app' } },
    command: program('react-scripts', '\\s+test'),
    packages: [],
  },
  {
    options: { testRunner: 'jest' },
    command: program('jest'),
    file: /^jest\.config\.([cm]?[jt]s|json)$/,
    field: 'jest',
    packages: ['jest', 'jest-cli', 'ts-jest'],
  },
  {
    options: { testRunner: 'karma' },
    command: program('karma'),
    file: /^karma\.conf(ig)?\.[cm]?[jt]s$/,
    packages: ['karma'],
  },
  {
    options: { testRunner: 'mocha' },
    command: program('(_|ts-)?mocha'),
    file: /^\.mocharc\.([cm]?js|jsonc?|ya?ml)$/,
    field: 'mocha',
    packages: ['mocha'],
  },
  {
    options: { testRunner: 'jasmine' },
    command: program('jasmine'),
    file: /^spec\/support\/jasmine\.(json|[cm]?js)$/,
    packages: ['jasmine'],
  },
  {
    options: { testRunner: 'node-test' },
    command: new RegExp(`${program('node|tsx', '.*\\s--test(\\s|$)').source}|${program('borp').source}`),
    file: /^\.borp\.ya?ml$/,
    packages: ['borp'],
  },
  {
    options: { testRunner: 'ava' },
    command: program('ava'),
    file: /^ava\.config\.[cm]?js$/,
    field: 'ava',
    packages: ['ava'],
  },
  { options: { testRunner: 'tap' }, command: program('tap|tape'), file: /^\.taprc$/, packages: ['tap', 'tape'] },
  {
    options: { testRunner: 'cucumber' },
    command: program('cucumber-js'),
    file: /^cucumber\.([cm]?[jt]s|json|ya?ml)$/,
    packages: ['@cucumber/cucumber'],
  },
  {
    options: { testRunner: 'bun' },
    command: program('bun', '(\\s+--\\S+)*\\s+test(\\s|$)'),
    packages: ['@types/bun', 'bun-types'],
  },
];

export const DETECTED_RUNNERS = [...new Set(SIGNS.map((signs) => signs.options.testRunner))];

/** Whether the words start a framework that has a runner, or may do so. */
export function startsFramework(words: string[]): boolean {
  return linesOf(words).some((line) => NG_TEST.test(line) || SIGNS.some(({ command }) => command.test(line)));
}

/** The options for the runner of a command that runs in `folder`. */
export function runnerStartedBy(words: string[], folder: string): Detection['options'] | undefined {
  const lines = linesOf(words);
  if (!lines.some((line) => NG_TEST.test(line)))
    return SIGNS.find(({ command }) => lines.some((line) => command.test(line)))?.options;
  const angular = angularRunner(folder, words);
  if (angular) return angular;
  // `ng test` may start other frameworks too, so it is no sign of Karma by itself.
  const hasKarma = foldersUp(folder).some((one) => dependenciesOf(peekJson(`${one}/package.json`)).includes('karma'));
  return hasKarma ? { testRunner: 'karma', karma: { projectType: 'angular-cli' } } : undefined;
}

/** The command from its program on, and from the program of a package that Node is told to run. */
function linesOf(words: string[]): string[] {
  const from = (at: number): string => [programOf(words[at] ?? ''), ...words.slice(at + 1)].join(' ');
  const inner = /^(node|tsx) /.test(from(0))
    ? words.findIndex((word, at) => at > 0 && /(\.bin|node_modules[\\/].*bin)[\\/]/.test(word))
    : -1;
  return inner < 0 ? [from(0)] : [from(inner), from(0)];
}

/** For a package that has no config file of a framework. */
export async function byPackages(root: string, manifest: Manifest): Promise<Detection | undefined> {
  return byDependencies(manifest, 'the dependencies') ?? (await byImports(root)) ?? (await byWorkspace(root));
}

export function byConfig(root: string, manifest: Manifest): Detection | undefined {
  const support = `${root}/spec/support`;
  const inSupport = fs.statSync(support, { throwIfNoEntry: false })?.isDirectory() ? fs.readdirSync(support) : [];
  const names = [...fs.readdirSync(root), ...inSupport.map((name) => `spec/support/${name}`)];
  for (const { options, file, field } of SIGNS) {
    const name = names.find((one) => file?.test(one));
    if (name) return { options, evidence: name };
    if (field && manifest[field]) return { options, evidence: `"${field}" in package.json` };
  }
  return undefined;
}

function byDependencies(manifest: Manifest, evidence: string): Detection | undefined {
  const names = dependenciesOf(manifest);
  const signs = SIGNS.find(({ packages }) => packages.some((name) => names.includes(name)));
  return signs && { options: signs.options, evidence };
}

/** Node's own runner leaves no other trace. */
async function byImports(root: string): Promise<Detection | undefined> {
  const { globSync } = await import('tinyglobby');
  const patterns = ['**/{test,tests,__tests__}/**/*', '**/*[._-]{test,spec}', '**/test{,-*}'].map(
    (stem) => `${stem}.{js,mjs,cjs,ts,mts,cts}`,
  );
  const files = globSync(patterns, { cwd: root, ignore: ['**/node_modules/**'], deep: 4, followSymbolicLinks: false });
  const file = files
    .sort()
    .slice(0, 50)
    .find((name) => /['"]node:test['"]/.test(fs.readFileSync(`${root}/${name}`, 'utf8')));
  return file === undefined ? undefined : { options: { testRunner: 'node-test' }, evidence: file };
}

/** A workspace may hold the framework for all of its packages. */
async function byWorkspace(root: string): Promise<Detection | undefined> {
  for (const folder of foldersUp(root).slice(1)) {
    const manifest = await readManifest(folder).catch((): Manifest => ({}));
    if (manifest.workspaces || fs.existsSync(`${folder}/pnpm-workspace.yaml`)) {
      return byDependencies(manifest, "the workspace's dependencies");
    }
  }
  return undefined;
}
