// From what was given to checked options with their defaults, and the registry of the plugins that they name.
import path from 'node:path';
import type { FaultlineConfig, FaultlineOptions, PluginKind } from '@faultline/api';
import { optionsError } from '@faultline/plugin-kit';
import { catalogue } from '../plugins/catalogue.js';
import { Registry } from '../plugins/registry.js';
import { strykerSchema } from './stryker.js';
import { gather, type Gathered } from './gather.js';
import { isPlainObject, joinSchemas, override, withDefaults, type Values } from '../support/json-schema.js';
import { unknownMutatorWarnings } from './mutator-names.js';
import { conflictsIn, normalise } from './normalise.js';
import { coreSchema } from './schema.js';
import { planTests } from './suites/plan-tests.js';
import { planFor, planOf, type TestPlan } from './suites/suite.js';
import { findProblems, isComment, type Problem } from './validate.js';

/** `report` is for commands that run no tests, and so need no runner. `suggest` needs the proposers too. */
export type Purpose = 'run' | 'report' | 'suggest';

export interface Resolved {
  options: FaultlineOptions;
  registry: Registry;
  notes: string[];
  warnings: string[];
}

const ownSchema = joinSchemas([coreSchema, strykerSchema]);

export async function resolveOptions(config: FaultlineConfig, purpose: Purpose): Promise<Resolved> {
  const gathered = await gather(config);
  const { root, configFile, notes } = gathered;
  const explain = explainer(gathered, config);

  // Core's own options say which plugins are in use, and so must be sound before the rest can be checked.
  checkCoreOptions(gathered.values, explain);
  const [values, testPlan] = await withTests(gathered, purpose);
  const own = { ...normalise(values, { root, configFile }), testPlan };
  const registry = await Registry.open(root, own.plugins);
  const inUse = await Promise.all(pluginsInUse(own, purpose).map(([kind, name]) => registry.find(kind, name)));
  const modules = [...inUse.map(({ module }) => module), ...registry.added];
  const schema = joinSchemas([ownSchema, ...modules.flatMap(({ schema }) => (schema ? [schema] : []))]);

  const problems = findProblems(
    values,
    schema,
    catalogue.flatMap((entry) => entry.options),
  );
  // StrykerJS only warns of an unknown option, and a plugin without a schema may read any.
  const mayBeRead = registry.added.some((module) => !module.schema);
  const isTolerated = ({ unknown, option }: Problem): boolean =>
    unknown && ((gathered.forStryker && !(option in config)) || (mayBeRead && !schema.properties![option]));
  refuse(
    problems.filter((problem) => !isTolerated(problem)),
    explain,
  );
  refuse(conflictsIn(own), explain);

  const { warnings: wanted } = values;
  const isQuiet = wanted === false || (isPlainObject(wanted) && wanted.unknownOptions === false);
  const options = Object.entries(withDefaults(own, schema)).filter(([name]) => !isComment(name));
  return {
    options: Object.fromEntries(options) as FaultlineOptions,
    registry,
    notes,
    warnings: isQuiet
      ? []
      : [...problems.map(explain), ...(await unknownMutatorWarnings(own, registry.namesAdded('Mutator')))],
  };
}

export function checkCoreOptions(values: Values, explain = (problem: Problem) => problem.message): void {
  refuse(
    findProblems(values, ownSchema).filter((problem) => !problem.unknown),
    explain,
  );
}

function refuse(problems: Problem[], explain: (problem: Problem) => string): void {
  if (problems.length)
    throw optionsError(`${problems.map(explain).join('\n')}\nRun "faultline run --help" for the options.`);
}

function explainer({ configFile, root }: Gathered, given: Values): (problem: Problem) => string {
  return ({ option, message }) =>
    configFile && given[option] === undefined ? `${path.relative(root, configFile)}: ${message}` : message;
}

/** Adds what the project's test script says, where the options do not. */
async function withTests({ values, root, notes, forStryker }: Gathered, purpose: Purpose): Promise<[Values, TestPlan]> {
  try {
    const { options, plan, notes: told } = await planTests(root, values, forStryker);
    if (purpose === 'run') notes.push(...told);
    return [override(options, values), plan];
  } catch (error) {
    if (purpose !== 'report') throw error;
    return [{ testRunner: 'command', ...values }, planFor('command')];
  }
}

function pluginsInUse(options: FaultlineOptions, purpose: Purpose): [PluginKind, string][] {
  const names: [PluginKind, string[]][] = [
    ['Reporter', options.reporters],
    ['Ignore', options.ignorers],
    ['MutantSource', options.mutantSources.filter((name) => name !== 'builtin')],
  ];
  if (purpose === 'suggest') names.push(['Proposer', options.proposers]);
  if (purpose !== 'report') {
    names.push(
      ['TestRunner', [...new Set(planOf(options).suites.map(({ runner }) => runner))]],
      ['Checker', options.checkers],
      ['Executor', options.executor ? [options.executor] : []],
    );
  }
  return names.flatMap(([kind, list]) => list.map((name): [PluginKind, string] => [kind, name]));
}
