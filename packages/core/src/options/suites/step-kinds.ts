// What a step of a test script is for, if it starts no framework that has a runner.
import path from 'node:path';
import { programOf, type Step } from '@faultline/plugin-kit/script';
import { peekJson } from '../../support/peek.js';

export type StepKind =
  /** Tests that can be run as a command. */
  | 'tests'
  /** Tests of a deployed application, which need a server or a browser of their own. */
  | 'end-to-end'
  /** A linter, a type check, a report, or an install, which would write to the user's `node_modules`. */
  | 'no tests'
  | 'cleaning'
  | 'unknown';

const anyOf = (names: string): RegExp =>
  new RegExp(
    `^(${names
      .trim()
      .split(/\s*,\s*/)
      .join('|')})( |$)`,
  );

const OTHER_FRAMEWORKS = anyOf(`uvu, qunit, lab, ospec, vows, nodeunit, tman, zora, pta, poku, brittle, japa,
  cucumber-js, bun test, deno test, ng test, wtr, web-test-runner, testem, ember test, hardhat test, (craco|rescripts|react-app-rewired|tsdx|dts|kcd-scripts|aegir) test,
  vue-cli-service test:unit`);
const END_TO_END = anyOf('cypress (run|open), playwright test, wdio, testcafe, nightwatch, protractor, detox, ng e2e');
const NO_TESTS =
  anyOf(`\\S*lint\\S*, prettier, xo, (semi|ts-)?standard, snazzy, biome, rome, dprint, jshint, jscs, oxfmt,
  (ng|next|gts|deno|vue-cli-service) (lint|check|fmt), tsd, tstyche, attw, flow, vue-tsc, svelte-check, astro check,
  knip, evalmd, editorconfig-checker, depcheck, dependency-check, madge, cspell, remark, size-limit, bundlesize, es-check, license-checker, nsp, snyk,
  c8, nyc, istanbul, codecov, coveralls, (npm|pnpm|yarn|bun) (i|ci|install|rebuild|audit|pack|ls|link|publish|dedupe|outdated),
  playwright install, prisma generate, patch-package, ngcc, node-gyp, docker, docker-compose, git, husky, open, echo, printf, cat, true, false, exit, sleep, :`);
const CLEANING = anyOf('rm, rimraf, del, del-cli, premove, shx rm');
const CHECKING_SCRIPT = /(^|[:_-]|pre|post)(\w*lint|format|prettier|style|typecheck|check-?types|type-check)($|[:_-])/;
const RUNS_FILE = /^(node|tsx|ts-node|babel-node|bun|sh|bash) /;
const TEST_FILE = /[._-](test|spec)s?\.\w+$/;
const TEST_PLACE = /(^|[/_-])(test|spec)s?($|[/._-])/;

/** Before the suites, a file in a test folder more likely sets them up than tests anything. */
export function kindOf(step: Step, root: string, followsSuite: boolean): StepKind {
  const [program = '', ...args] = step.words.map(({ value }) => value);
  const line = [programOf(program), ...args].join(' ');
  if (OTHER_FRAMEWORKS.test(line)) return 'tests';
  if (END_TO_END.test(line)) return 'end-to-end';
  if (CLEANING.test(line)) return 'cleaning';
  const files = RUNS_FILE.test(line)
    ? args.filter((word) => !word.startsWith('-'))
    : /[\\/]/.test(program)
      ? [program]
      : [];
  if (files.some((file) => TEST_FILE.test(file))) return 'tests';
  if (NO_TESTS.test(line) || CHECKING_SCRIPT.test(step.script) || isTypeCheck(line, path.join(root, step.folder)))
    return 'no tests';
  return followsSuite && !step.script.startsWith('post') && files.some((file) => TEST_PLACE.test(file))
    ? 'tests'
    : 'unknown';
}

function isTypeCheck(line: string, folder: string): boolean {
  if (!/^(tsc|tsgo)( |$)/.test(line)) return false;
  if (/ --(noEmit|emitDeclarationOnly)\b(?! false)/i.test(line)) return true;
  const named = / (?:-p|--project) (\S+)/.exec(line)?.[1] ?? '.';
  const { compilerOptions } = peekJson(path.join(folder, named, named.endsWith('.json') ? '' : 'tsconfig.json'));
  const { noEmit, emitDeclarationOnly } = (compilerOptions ?? {}) as Record<string, unknown>;
  return Boolean(noEmit || emitDeclarationOnly) && !/ --noEmit false/.test(line);
}
