// Tells which runner a project needs: from its test scripts, else its config files, else its dependencies.
import fs from 'node:fs';
import { optionsError } from '@faultline/plugin-kit';
import type { Values } from '../support/json-schema.js';
import { dependenciesOf, foldersUp, readManifest, type Manifest } from '../support/manifest.js';

export interface Detection {
  options: Values & { testRunner: string };
  /** Words to follow "going by". */
  evidence: string;
}

interface Signs {
  options: Detection['options'];
  /** A command that starts it. */
  command: RegExp;
  /** A config file in the project's folder. */
  file?: RegExp;
  /** A field of package.json that configures it. */
  field?: string;
  packages: string[];
}

/** Matches a program by its name or path, but not as part of another word, or of a file that is an argument. */
const program = (names: string, rest = ''): RegExp =>
  new RegExp(
    `(?:^|[\\s"']|(?:\\.?bin|node_modules)[\\\\/](?:[\\w-]+[\\\\/])?)(?:${names})(?:@[\\w.]+|\\.[cm]?js)?(?=["'\\s]|$)${rest}`,
  );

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
    options: { testRunner: 'mocha', mochaOptions: { require: ['ts-node/register/transpile-only'] } },
    command: program('ts-mocha'),
    packages: [],
  },
  {
    options: { testRunner: 'mocha' },
    command: program('_?mocha'),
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
    options: { testRunner: 'tap' },
    command: program('tap|tape|ava'),
    file: /^(\.taprc|ava\.config\.[cm]?js)$/,
    field: 'ava',
    packages: ['tap', 'tape', 'ava'],
  },
];

export async function detectRunner(root: string): Promise<Detection> {
  const manifest = await readManifest(root);
  const scripts = manifest.scripts ?? {};
  const found =
    byScript(scripts, 'test') ??
    otherTestScripts(scripts).reduce<Detection | undefined>(
      (first, name) => first ?? byScript(scripts, name),
      undefined,
    ) ??
    byConfig(root, manifest) ??
    byDependencies(manifest, 'the dependencies') ??
    (await byImports(root)) ??
    (await byWorkspace(root));
  // `ng test` may start other frameworks too, so it is no sign of Karma by itself.
  if (found?.options.testRunner === 'karma' && commandsOf(scripts, 'test', new Set()).some((one) => NG_TEST.test(one)))
    return { ...found, options: { testRunner: 'karma', karma: { projectType: 'angular-cli' } } };
  if (found) return found;
  if (typeof scripts.test === 'string' && scripts.test.trim() && !scripts.test.includes('no test specified')) {
    return { options: { testRunner: 'command' }, evidence: 'a "test" script that starts no known framework' };
  }
  const runners = [...new Set(SIGNS.map((signs) => signs.options.testRunner))].join(', ');
  throw optionsError(
    `Cannot tell how the tests in ${root} are run: no test script, config file or dependency names a framework.\n` +
      `Run Faultline in the project's folder, name one with --testRunner (${runners}), or give --commandRunner.command.`,
  );
}

export function runnerStartedBy(command: string): string | undefined {
  return SIGNS.find((signs) => signs.command.test(command))?.options.testRunner;
}

/** Those for unit tests first. */
function otherTestScripts(scripts: Record<string, string>): string[] {
  const names = Object.keys(scripts).filter(
    (name) => /^(tests?|unit|spec)\b/.test(name) && !/watch|e2e|debug|update|\bui\b/.test(name),
  );
  return names.sort((a, b) => Number(b.includes('unit')) - Number(a.includes('unit')));
}

function byScript(scripts: Record<string, string>, name: string): Detection | undefined {
  for (const command of commandsOf(scripts, name, new Set())) {
    const signs = SIGNS.find((one) => one.command.test(command));
    if (signs)
      return {
        options: { ...signs.options, ...(name === 'test' ? {} : { testScript: name }) },
        evidence: `the "${name}" script`,
      };
  }
  return undefined;
}

/** The commands of a script, with those of the scripts that it starts in their place. */
function commandsOf(scripts: Record<string, string>, name: string, seen: Set<string>): string[] {
  if (typeof scripts[name] !== 'string' || seen.has(name)) return [];
  seen.add(name);
  return scripts[name].split(/&&|\|\||[;|]/).flatMap((command) => {
    if (/^\s*(echo|rm|rimraf|mkdir|eslint|prettier)\b/.test(command)) return [];
    const words =
      /(?:\b(?:npm|pnpm|yarn|bun|run-[sp]|npm-run-all2?)|--run)[\s:](.*)/.exec(command)?.[1]?.match(/[\w:*.-]+/g) ?? [];
    const patterns = words.map((word) => new RegExp(`^${word.replace(/^npm:/, '').replace(/\*+/g, '.*')}$`));
    const called = patterns.flatMap((pattern) => Object.keys(scripts).filter((other) => pattern.test(other)));
    const inner = called.flatMap((other) => commandsOf(scripts, other, seen));
    return inner.length ? inner : [command];
  });
}

function byConfig(root: string, manifest: Manifest): Detection | undefined {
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
