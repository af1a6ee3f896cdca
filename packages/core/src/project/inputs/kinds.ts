// What a file's name says of its part in a test run.
import path from 'node:path';

const CODE = /\.([cm]?[jt]sx?|vue|svelte|coffee)$/;
const INERT =
  /\.(md|log|tmp|sw[opx]|tsbuildinfo|rdb)$|~$|(^|\/)(\.#[^/]+|#[^/]+#|LICEN[CS]E(\.txt)?|\.DS_Store|Thumbs\.db|\.eslintcache)$|^(\.\.\/)*(reports|coverage|\.github|\.vscode|\.idea|\.nx|\.turbo)\//;
const RUNNER = /^\.?(jest|vite|vitest|mocha|karma|jasmine|tap|babel|swc|webpack|svelte|postcss)/;
const SETTINGS = /^\.(env|\w+rc)(\.|$)|[.-](config|conf|workspace|preset)(\.\w+)*\.([cm]?[jt]s|json5?|ya?ml)$/;
/** These count in any folder. */
const LOCAL_SETTINGS =
  /^(package\.json|\.env(\..*)?|[tj]sconfig.*\.json|\.(babel|swc)rc.*|jasmine\.(json|[cm]?js)|mocha\.opts|angular\.json)$|\.patch$/;

export const LOCKFILES = [
  'package-lock.json',
  'npm-shrinkwrap.json',
  'yarn.lock',
  'pnpm-lock.yaml',
  'bun.lock',
  'bun.lockb',
];

export function isCode(name: string): boolean {
  return CODE.test(name);
}

/** Prose, logs and other tools' output, which count only where a test is seen to read them. */
export function isInert(name: string): boolean {
  return INERT.test(name);
}

/** Whether it lies directly in the project's folder, or in one above. */
function isAtTop(name: string): boolean {
  return /^(\.\.\/)*[^/]+$/.test(name);
}

/** Frameworks and compilers read these before any trial, where nothing sees it. */
export function isSettings(name: string): boolean {
  const base = path.posix.basename(name);
  return LOCAL_SETTINGS.test(base) || (SETTINGS.test(base) && (isAtTop(name) || RUNNER.test(base)));
}

/** Settings that may name code to run with the tests, unlike a linter's or a bundler's. */
export function isRunnerSettings(name: string): boolean {
  return isSettings(name) && RUNNER.test(path.posix.basename(name));
}

/** A stray file at the top, such as a command's redirected output, is neither code nor settings. */
export function isStray(name: string): boolean {
  return isAtTop(name) && !isCode(name) && !isSettings(name) && !LOCKFILES.includes(path.posix.basename(name));
}
