// Which files are a project's sources, when `mutate` does not say.
import fs from 'node:fs';
import path from 'node:path';
import { relativeName } from '@faultline/plugin-kit';
import { GitIgnores } from '../ignores.js';
import { findNames } from './glob.js';
import { dependenciesOf } from '../../support/manifest.js';
import { peekJson, peekText } from '../../support/peek.js';
import { workspaceMembers } from '../../support/workspace.js';

const EXTENSIONS = ['js', 'ts', 'jsx', 'tsx', 'mjs', 'cjs', 'mts', 'cts', 'vue', 'svelte', 'html', 'htm'];
const SCRIPT = new RegExp(`\\.(${EXTENSIONS.join('|')})$`, 'i');
const DECLARATIONS = /\.d(\.[^./]+)?\.[cm]?ts$/;

const TESTS = [
  /(^|\/)(tests?|specs?|e2e|cypress|fixtures|__(tests?|mocks|fixtures|snapshots|testfixtures)__)\//i,
  /(^|[/._-])(test|spec)s?\.\w+$/i,
  /[a-z](Spec|Test)\.\w+$/,
];
const NEVER_SOURCES = [
  ...TESTS,
  /\.(test-d|spec-d|e2e|cy|bench|stories|min|bundle)\.\w+$/,
  /(^|\/)(setup-?tests?|tests?[.-]?setup|(jest|vitest)[.-]setup)\.\w+$/i,
  /(^|\/)(jest|vite|vitest|karma|babel|webpack|rollup|eslint|stryker|faultline)\.[\w.]*conf(ig)?\.\w+$/,
];
/** These apply beside package.json only: `src/build/` and `src/app.config.ts` are sources. */
const BESIDE_SOURCES = [
  /^(dist|build|out|output|target|esm|cjs|umd|coverage|reports|vendor|public|static|artifacts|tmp|temp)\//,
  /^\.?config\/(jest|vite|vitest|karma|babel|webpack|rollup|eslint)[./]/,
  /^(docs?|examples?|demos?|bench(marks?)?|perf|scripts|tools)\//,
  /^([^/]*\.(conf|config|setup|workspace)(\.[^/]+)?|gruntfile|gulpfile)\.\w+$/i,
];

const BUILT_OR_HUGE = '{dist,build,out,coverage,reports,vendor,public,docs}/**';
const TEST_SUPPORT = /^(testing|test[_-]?\w+|mocks?|stubs?|factories)[/.]/;
const ROUTING_BY_FILES = /^(next|nuxt|expo-router|@remix-run\/react|@react-router\/dev)$/;

/** Whether a file that a glob found can hold mutants. */
export function isScript(name: string): boolean {
  return SCRIPT.test(name) && !DECLARATIONS.test(name);
}

/** Names relative to `root`. `folder` is relative to it too. */
export function sourcesIn(root: string, folder: string): string[] {
  const cwd = path.resolve(root, folder);
  if (!fs.statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) return [];
  return findNames('**', { cwd, ignore: ['**/node_modules'], followSymbolicLinks: false })
    .filter((name) => isScript(name) && !NEVER_SOURCES.some((rule) => rule.test(name)))
    .map((name) => path.posix.join(folder, name));
}

/** `members` are the folders of the workspace's packages. */
export function detectSources(root: string, members = workspaceMembers(root)): string[] {
  const gitIgnores = new GitIgnores();
  return ['.', ...members].flatMap((member) => {
    const folder = path.resolve(root, member);
    const isWritten = (name: string): boolean => !gitIgnores.coversBelow(root, path.join(folder, name));
    const mayGuess = member !== '.' || !members.length;
    return sourcesOfPackage(folder, isWritten, mayGuess).map((name) => path.posix.join(member, name));
  });
}

function sourcesOfPackage(root: string, isWritten: (name: string) => boolean, mayGuess: boolean): string[] {
  const { compilerOptions } = peekJson(path.join(root, 'tsconfig.json')) as { compilerOptions?: { outDir?: unknown } };
  const outDir = typeof compilerOptions?.outDir === 'string' && relativeName(root, compilerOptions.outDir);
  const isSource = (name: string): boolean =>
    ![...NEVER_SOURCES, ...BESIDE_SOURCES].some((rule) => rule.test(name)) &&
    !(outDir && name.startsWith(`${outDir}/`)) &&
    !isCompiled(path.join(root, name)) &&
    isWritten(name);

  const src = sourcesIn(root, 'src').filter(isSource);
  const lib = sourcesIn(root, 'lib').filter(isSource);
  const stems = new Set(src.map(stemOf));
  const isLibBuilt = lib.filter((name) => stems.has(stemOf(name))).length * 2 > lib.length;
  const usual = isLibBuilt ? src : [...src, ...lib];
  if (!mayGuess) return usual;
  if (usual.length) return [...usual, ...loadedBeside(root, usual, isSource)];

  const imported = importedFrom(root, entryPoints(peekJson(path.join(root, 'package.json'))), isSource);
  return imported.length ? imported : sourcesIn(root, '.').filter(isSource);
}

/** The sources outside `src` and `lib`: each folder that the tests or those two import from, or that holds routes. */
function loadedBeside(root: string, usual: string[], isSource: (name: string) => boolean): string[] {
  const scripts = findNames('**', {
    cwd: root,
    ignore: ['**/node_modules', BUILT_OR_HUGE],
    followSymbolicLinks: false,
  }).filter(isScript);
  const beside = scripts.filter((name) => !/^(src|lib)\//.test(name) && !TEST_SUPPORT.test(name) && isSource(name));
  if (beside.length === 0) return [];
  const tests = scripts.filter((name) => TESTS.some((rule) => rule.test(name)));
  const mayLead = new Set([...usual, ...beside, ...tests]);
  const loaded = importedFrom(root, [...tests, ...usual], (name) => mayLead.has(name));
  const hasRoutes = dependenciesOf(peekJson(path.join(root, 'package.json'))).some((name) =>
    ROUTING_BY_FILES.test(name),
  );
  const stems = new Set(usual.map(stemOf));
  const topOf = (name: string): string => name.split('/')[0]!;
  const tops = new Set([...loaded.map(topOf), ...(hasRoutes ? ['app', 'pages'] : [])]);
  return [...tops].flatMap((top) => {
    const names = beside.filter((name) => topOf(name) === top);
    // A bundle imports nothing, and a built folder repeats the names of the sources.
    const isBuilt =
      names[0] === top
        ? importedFrom(root, [top], (name) => mayLead.has(name)).length === 1 &&
          !importedFrom(root, usual, (name) => mayLead.has(name)).includes(top)
        : names.filter((name) => stems.has(stemOf(name)) && !/(^|\/)index\./.test(name)).length * 2 > names.length;
    return isBuilt ? [] : names;
  });
}

/** The same for `src/a.ts` and for what a build makes of it: `lib/a.js` or `lib/esm/a.mjs`. */
function stemOf(name: string): string {
  return name.replace(/^\w+\/((esm?|cjs|commonjs|module)\/)?|\.\w+$/g, '');
}

function isCompiled(file: string): boolean {
  return /\.[cm]?js$/.test(file) && [file.replace(/js$/, 'ts'), `${file}.map`].some((other) => fs.existsSync(other));
}

function entryPoints({ source, main = 'index', module, exports, bin }: Record<string, unknown>): string[] {
  const leaves = (value: unknown): string[] =>
    typeof value === 'string' ? [value] : Object.values(value ?? {}).flatMap(leaves);
  return leaves([source, main, module, exports, bin]);
}

/** The entry points and what they import by relative path, or by an alias for the root. A guess from the text is enough here. */
function importedFrom(root: string, entries: string[], isSource: (name: string) => boolean): string[] {
  const found = new Set<string>();
  const add = (given: string): void => {
    const stems = [given, given.replace(/\.[cm]?jsx?$/, ''), `${given}/index`];
    const name = [given, ...stems.flatMap((stem) => EXTENSIONS.map((extension) => `${stem}.${extension}`))]
      .map((candidate) => relativeName(root, candidate))
      .find((candidate) => isScript(candidate) && fs.existsSync(path.join(root, candidate)));
    if (name && !name.startsWith('../') && isSource(name) && fs.statSync(path.join(root, name)).isFile())
      found.add(name);
  };
  entries.forEach(add);
  for (const name of found) {
    const imports = peekText(path.join(root, name)).matchAll(/\b(?:from|import|require)\s*\(?\s*['"]([^'"\n]+)['"]/g);
    for (const [, specifier = ''] of imports) {
      if (specifier.startsWith('.')) add(path.posix.join(path.posix.dirname(name), specifier));
      else if (/^[@~#]\//.test(specifier)) add(specifier.slice(2));
    }
  }
  return [...found];
}
