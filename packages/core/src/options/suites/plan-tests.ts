// Decides which suites a run has: those of the test script, as far as the options do not say otherwise.
import { findTestFiles, optionsError } from '@faultline/plugin-kit';
import { shellLine, stepsOf, type Scripts, type Step } from '@faultline/plugin-kit/script';
import { catalogue } from '../../plugins/catalogue.js';
import { isPlainObject, override, type Values } from '../../support/json-schema.js';
import { readManifest } from '../../support/manifest.js';
import { oneLine } from '../../support/text.js';
import { byConfig, byPackages, DETECTED_RUNNERS, type Detection } from '../detect-runner.js';
import { listed, notesOn } from './notes.js';
import { projectScripts, stepsOfMembers } from './project-scripts.js';
import { readSteps, suiteOf, type Reading } from './read-steps.js';
import { lineOfAll, nameOf, planFor, type Suite, type TestPlan } from './suite.js';

export interface Planned extends Detection {
  plan: TestPlan;
  /** Lines for the log. */
  notes: string[];
}

interface Found {
  reading: Reading;
  /** Words to follow "going by". */
  evidence: string;
  /** The script that was read, if it is not the one that the options name. */
  testScript?: string;
}

/** The settings by which a runner's options choose tests in the script's place. */
const CHOOSING = /^(spec|config|configFile|dir|project|testFiles)$/;

/** `options` holds what `given` does not say. */
export async function planTests(root: string, given: Values, forStryker = false): Promise<Planned> {
  const hasCommand = isPlainObject(given.commandRunner) && given.commandRunner.command;
  const named = (given.testRunner ?? (hasCommand ? 'command' : undefined)) as string | undefined;
  if (named === 'command') return { options: { testRunner: named }, plan: planFor(named), evidence: '', notes: [] };

  await readManifest(root);
  const scripts = projectScripts(root);
  const name = (given.testScript ?? scriptFor(named, scripts)) as string | false;
  const steps = name === false ? [] : stepsFor(root, scripts, name);
  const first: Found = { reading: await readSteps(root, steps), evidence: `the "${name}" script` };
  const { reading, evidence, testScript } = named ? first : await detect(root, scripts, first, name);
  const isAsked = given.testScript !== undefined;
  const scripted = reading.suites.filter((suite) => !forStryker || isAsked || !skipsOwnConfig(suite));
  const suites = chosen(withTestFiles(scripted, root, given.testFiles), named, given, forStryker).map((suite) =>
    !suite.step && reading.suites.some(({ runner, step }) => step && runner === suite.runner)
      ? { ...suite, replacesScript: true }
      : suite,
  );
  // StrykerJS builds only when told to, so a project that has its config does not need the script's build.
  const preparation = given.buildCommand !== undefined || forStryker ? [] : reading.preparation;
  const isScriptReplaced = named !== undefined && !suites.some(({ step }) => step);
  const plan = { suites, preparation, unknown: isScriptReplaced ? [] : reading.unknown };

  const [{ runner, options }] = suites as [Suite];
  const isDetected = !named || (name !== 'test' && !isAsked);
  const choice =
    suites.length > 1
      ? listed(`Running ${suites.length} suites, going by ${evidence}`, suites.map(nameOf))
      : isDetected
        ? [`Using the ${runner} runner, going by ${evidence}.`]
        : [];
  return {
    options: {
      testRunner: runner,
      ...(suites.length === 1 && options),
      ...((testScript ?? name) !== 'test' && { testScript: testScript ?? name }),
      ...(preparation.length > 0 && { buildCommand: lineOfAll(preparation) }),
    },
    plan,
    evidence,
    notes: [...choice, ...notesOn(root, plan, reading, testScript ?? name)],
  };
}

/** A project that keeps a script for one runner beside its test script means that one for that runner. */
function scriptFor(runner: string | undefined, scripts: Scripts): string {
  const own = `test:${runner}`;
  if (!Object.hasOwn(scripts.scriptsOf('.'), own)) return 'test';
  return stepsOf(scripts, 'test').some(({ script }) => script === own) ? 'test' : own;
}

function stepsFor(root: string, scripts: Scripts, name: string): Step[] {
  const own = scripts.scriptsOf('.');
  if (Object.hasOwn(own, name) || name === 'test') return stepsOf(scripts, name);
  const members = stepsOfMembers(root, scripts, name);
  if (members.length > 0) return members;
  throw optionsError(
    `"testScript" is "${oneLine(name)}", but the package.json in ${root} has no such script. Correct the name.`,
  );
}

/** From the test script, else other test scripts, config files, the workspace's packages or the dependencies. */
async function detect(root: string, scripts: Scripts, first: Found, name: string | false): Promise<Found> {
  const hasRunner = ({ suites }: Reading): boolean =>
    suites.some(({ runner, step }) => runner !== 'command' || step!.packageFolder !== '.');
  if (hasRunner(first.reading)) return first;
  const own = scripts.scriptsOf('.');
  const script = name === false ? undefined : own[name]?.trim();
  const isScripted = Boolean(script) && !script!.includes('no test specified');
  // The runner is then a guess, which the script's own steps can check.
  const commands = first.reading.suites.map(({ step }) => step!);
  const alone = ({ options, evidence }: Detection): Found => ({
    reading: {
      ...first.reading,
      suites: [suiteOf(options, '.')],
      preparation: options.testRunner === 'command' ? [] : first.reading.preparation,
      unknown: [...first.reading.unknown, ...commands],
    },
    evidence,
  });
  const asCommand = (): Found => {
    const command = name === 'test' ? {} : { commandRunner: { command: shellLine(['npm', 'run', String(name)]) } };
    return alone({
      options: { testRunner: 'command', ...command },
      evidence: `a "${name}" script that starts no known framework`,
    });
  };
  const manifest = await readManifest(root);
  const configured = byConfig(root, manifest);
  if (commands.length > 0) return configured ? alone(configured) : asCommand();

  for (const other of name === 'test' ? otherTestScripts(own) : []) {
    const reading = await readSteps(root, stepsOf(scripts, other));
    if (hasRunner(reading)) return { reading, evidence: `the "${other}" script`, testScript: other };
  }
  // In an Nx workspace, the root's Jest config only gathers those of the projects.
  const isNx = configured?.evidence.startsWith('jest.config') && Object.hasOwn(manifest.devDependencies ?? {}, 'nx');
  if (configured && !isNx) return alone(configured);
  if (!isScripted && name !== false) {
    const reading = await readSteps(root, stepsOfMembers(root, scripts, name));
    if (reading.suites.length > 0) return { reading, evidence: `the "${name}" scripts of the workspace's packages` };
  }
  const found = configured ?? (await byPackages(root, manifest));
  if (found) return alone(found);
  if (isScripted) return asCommand();
  throw optionsError(
    `Cannot tell how the tests in ${root} are run: no test script, config file or dependency names a framework.\n` +
      `Run Faultline in the project's folder, name one with --testRunner (${DETECTED_RUNNERS.join(', ')}), or give --commandRunner.command.`,
  );
}

/** Those for unit tests first. */
function otherTestScripts(scripts: Record<string, string>): string[] {
  const names = Object.keys(scripts).filter(
    (name) => /^(tests?|unit|spec)\b/.test(name) && !/^test$|watch|e2e|debug|update|\bui\b/.test(name),
  );
  return names.sort((a, b) => Number(b.includes('unit')) - Number(a.includes('unit')));
}

/** StrykerJS runs Mocha with Mocha's config, so a command that switches that off runs other tests than it did. */
function skipsOwnConfig({ runner, step }: Suite): boolean {
  return runner === 'mocha' && step !== undefined && step.words.some(({ value }) => value === '--no-config');
}

/** A package that holds none of the named files need not be started. */
function withTestFiles(suites: Suite[], root: string, globs: unknown): Suite[] {
  if (suites.length < 2 || !Array.isArray(globs) || globs.length === 0) return suites;
  const files = findTestFiles(root, globs);
  const kept = suites.filter(({ folder }) => folder === '.' || files.some((file) => file.startsWith(`${folder}/`)));
  return kept.length > 0 ? kept : suites;
}

/** The suites that the options leave, each with the options that go before its own. */
function chosen(all: Suite[], named: string | undefined, given: Values, forStryker: boolean): Suite[] {
  const isReplaced = (runner: string): boolean =>
    (catalogue.find(({ kind, names }) => kind === 'TestRunner' && names.includes(runner))?.options ?? []).some(
      (name) => {
        const section = given[name];
        return isPlainObject(section) ? Object.keys(section).some((key) => CHOOSING.test(key)) : section !== undefined;
      },
    );
  const ofRunner = all.filter(
    ({ runner, folder }) => (!named || runner === named.toLowerCase()) && (!forStryker || folder === '.'),
  );
  // Options that choose a runner's tests would give each of its suites the same ones. Their paths start at the root.
  const kept = ofRunner.filter(
    ({ runner, folder }, at) =>
      !isReplaced(runner) ||
      (folder === '.' && ofRunner.findIndex((one) => one.runner === runner && one.folder === '.') === at),
  );
  const missing = (named ? [named] : ofRunner.map(({ runner }) => runner)).filter(
    (runner) => !kept.some((one) => one.runner === runner.toLowerCase()),
  );
  return [...kept, ...[...new Set(missing)].map((runner) => suiteOf({ testRunner: runner }, '.'))].map((suite) => {
    const own = Object.keys(suite.options).map((name) => [name, given[name]]);
    const section = (given[suite.runner] ?? {}) as Values;
    const isRelated = { jest: section.enableFindRelatedTests ?? forStryker, vitest: section.related ?? forStryker }[
      suite.runner
    ];
    return {
      ...suite,
      options: override(suite.options, Object.fromEntries(own)),
      ...(isRelated === true && { needsOnlyRelated: true }),
    };
  });
}
