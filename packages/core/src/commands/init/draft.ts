// What goes into a new config: what was detected, or what a StrykerJS config says.
import fs from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { readText, relativeName } from '@faultline/plugin-kit';
import { allSchemas } from '../../options/all-schemas.js';
import { readConfigFile } from '../../options/config-file.js';
import { planTests } from '../../options/suites/plan-tests.js';
import { joinSchemas, type Values } from '../../support/json-schema.js';
import { foldersUp } from '../../support/manifest.js';
import { coreSchema } from '../../options/schema.js';
import { findProblems, isComment } from '../../options/validate.js';
import { catalogue } from '../../plugins/catalogue.js';
import { strykerSchema, take, translateStrykerOptions } from '../../options/stryker.js';
import { findInstalled } from './install.js';
import type { Dialogue } from './dialogue.js';

export interface Draft {
  values: Values;
  notes: string[];
  /** Those of all suites, where they were detected. */
  runners?: string[];
  /** The options are those of a StrykerJS config that JSON cannot stand in for, and which therefore stays in use. */
  isComputed?: boolean;
}

export async function detectedConfig(root: string, given: Values, user: Dialogue): Promise<Draft> {
  const runners = catalogue.flatMap(({ kind, names }) => (kind === 'TestRunner' ? names : []));
  const detection = planTests(root, {});
  const detected = await detection.catch(() => undefined);
  const named = given.testRunner ?? (given.commandRunner && 'command');
  const testRunner = named ?? (await user.choose('Which test runner?', runners, detected?.options.testRunner));
  if (testRunner !== undefined && testRunner !== detected?.options.testRunner)
    return { values: { testRunner }, notes: [] };

  const { options, plan, evidence } = await detection;
  const found = [...new Set(plan.suites.map(({ runner }) => runner))];
  const { buildCommand: _, testRunner: first, ...rest } = options;
  // Naming a runner would leave out the suites of the others, and those of a workspace's packages.
  const isOne = found.length === 1 && plan.suites.every(({ folder }) => folder === '.');
  return {
    values: isOne ? { testRunner: first, ...rest } : {},
    runners: found,
    notes: [`Detected ${found.join(', ')}, going by ${evidence}.`],
  };
}

export async function convertStrykerConfig(root: string, file: string): Promise<Draft> {
  const original = await readConfigFile(file);
  const { values, notes } = translateStrykerOptions(original, { forStryker: true, given: {} });
  const name = relativeName(root, file);
  // Reading the environment into JSON would freeze it, and could write a secret there.
  if (!file.endsWith('json') && (!isJson(values) || /\bprocess\b/.test(readText(file)))) {
    return {
      values,
      isComputed: true,
      notes: [`${name} computes its options, so it stays: Faultline reads it as it is.`],
    };
  }
  const isEmptyList = (key: string, value: unknown): boolean =>
    /plugins$/i.test(key) && Array.isArray(value) && !value.length;
  const entries = Object.entries(values).filter(([key, value]) => !isComment(key) && !isEmptyList(key, value));
  const kept = Object.fromEntries(entries);
  for (const unknown of await unknownOptions(root, kept)) {
    take(kept, unknown);
    notes.push(`Left out "${unknown}", which is not a known option.`);
  }
  return { values: kept, notes: [`Converted ${name}, which is left as it is.`, ...notes] };
}

/** StrykerJS passes over these, but in a config of ours they are errors. */
async function unknownOptions(root: string, values: Values): Promise<string[]> {
  const schema = joinSchemas([coreSchema, strykerSchema, ...(await allSchemas({ root }).catch(() => []))]);
  const hasPlugins = Boolean(values.plugins ?? values.appendPlugins);
  return findProblems(
    values,
    schema,
    catalogue.flatMap((entry) => entry.options),
  )
    .filter(({ unknown, within = [] }) => unknown && (within.length > 0 || !hasPlugins))
    .map(({ option, within = [] }) => [option, ...within].join('.'));
}

function isJson(values: Values): boolean {
  try {
    return isDeepStrictEqual(JSON.parse(JSON.stringify(values)), values);
  } catch {
    return false;
  }
}

/** Where editors find the schema: in the nearest install of core, or where the next one will be. */
export function schemaReference(root: string): string {
  const inFolder = (folder: string): string => path.join(folder, 'node_modules/@faultline/core');
  const core =
    foldersUp(root)
      .map(inFolder)
      .find((folder) => fs.existsSync(folder)) ?? findInstalled(root, '@faultline/core');
  const name = relativeName(root, path.join(core ?? inFolder(root), 'schema/faultline-schema.json'));
  return name.startsWith('.') ? name : `./${name}`;
}
