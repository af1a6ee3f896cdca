// What goes into a new config: what was detected, or what a StrykerJS config says.
import fs from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { readText, relativeName } from '@faultline/plugin-kit';
import { readConfigFile } from '../options/config-file.js';
import { detectRunner } from '../options/detect-runner.js';
import type { Values } from '../options/json-schema.js';
import { foldersUp, readManifest } from '../options/project.js';
import { isComment } from '../options/validate.js';
import { catalogue } from '../plugins/catalogue.js';
import { translateStrykerOptions } from '../stryker/translate.js';
import type { Dialogue } from './dialogue.js';

export interface Draft {
  values: Values;
  notes: string[];
  /** A config that the new one must import, since JSON cannot say what it says. */
  base?: string;
  inherited?: Values;
}

export async function detectedConfig(root: string, given: Values, user: Dialogue): Promise<Draft> {
  const runners = catalogue.flatMap(({ kind, names }) => (kind === 'TestRunner' ? names : []));
  const detection = detectRunner(root);
  const detected = await detection.catch(() => undefined);
  const named = given.testRunner ?? (given.commandRunner && 'command');
  const testRunner = named ?? (await user.choose('Which test runner?', runners, detected?.options.testRunner));
  if (testRunner !== undefined && testRunner !== detected?.options.testRunner)
    return { values: { testRunner }, notes: [] };

  const { options, evidence } = await detection;
  // A config file stops the runner from taking the test script's arguments, unless it names the script.
  const hasScript = testRunner !== 'command' && (await readManifest(root)).scripts?.test !== undefined;
  return {
    values: { ...options, ...(hasScript && !('testScript' in options) ? { testScript: 'test' } : {}) },
    notes: [`Detected ${testRunner}, going by ${evidence}.`],
  };
}

export async function convertStrykerConfig(root: string, file: string): Promise<Draft> {
  const original = await readConfigFile(file);
  const { values, notes } = translateStrykerOptions(original, { root, forStryker: true, given: {} });
  const name = relativeName(root, file);
  // Reading the environment into JSON would freeze it, and could write a secret there.
  if (!file.endsWith('json') && (!isJson(values) || /\bprocess\b/.test(await readText(file)))) {
    const changed = Object.entries(values).filter(
      ([key]) => ['testRunner', 'mutate', 'incrementalFile'].includes(key) && values[key] !== original[key],
    );
    const note = `${name} computes its options, so the new config imports it. Keep both files.`;
    return {
      values: { ...Object.fromEntries(changed), testRunner: original.testRunner ?? values.testRunner },
      base: `./${name}`,
      inherited: values,
      notes: [note],
    };
  }
  const isEmptyList = (key: string, value: unknown): boolean =>
    /plugins$/i.test(key) && Array.isArray(value) && !value.length;
  const kept = Object.entries(values).filter(([key, value]) => !isComment(key) && !isEmptyList(key, value));
  return { values: Object.fromEntries(kept), notes: [`Converted ${name}, which is left as it is.`, ...notes] };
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
  const inFolder = (folder: string): string =>
    path.join(folder, 'node_modules/@faultline/core/schema/faultline-schema.json');
  const name = relativeName(
    root,
    foldersUp(root)
      .map(inFolder)
      .find((file) => fs.existsSync(file)) ?? inFolder(root),
  );
  return name.startsWith('.') ? name : `./${name}`;
}
