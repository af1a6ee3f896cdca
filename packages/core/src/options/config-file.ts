// Finds a project's config file and reads it.
import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { messageOf, optionsError, readJson, readText } from '@faultline/plugin-kit';
import { isPlainObject, override, type Values } from '../support/json-schema.js';
import { isComment } from './validate.js';

const OWN_NAMES = ['json', 'js', 'mjs', 'cjs', 'ts', 'mts', 'cts', 'jsonc'].map((type) => `faultline.config.${type}`);
const STRYKER_NAMES = ['stryker.conf', 'stryker.config', '.stryker.conf', '.stryker.config'].flatMap((stem) =>
  ['json', 'js', 'mjs', 'cjs'].map((type) => `${stem}.${type}`),
);

const firstOf = (folder: string, names: string[]): string | undefined =>
  names.map((name) => path.join(folder, name)).find((file) => fs.existsSync(file));

export const findOwnConfig = (folder: string): string | undefined => firstOf(folder, OWN_NAMES);
export const findStrykerConfig = (folder: string): string | undefined => firstOf(folder, STRYKER_NAMES);

/** Whether it was written for StrykerJS, whose defaults then hold. */
export function isStrykerConfig(file: string, values: Values): boolean {
  const name = path.basename(file);
  return !/faultline/i.test(name) && /stryker/i.test(`${name} ${values.$schema}`);
}

export async function readConfigFile(file: string): Promise<Values> {
  if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile()) {
    throw optionsError(`There is no config file at ${file}. Check the path, or make one with: faultline init`);
  }
  const values: unknown = /\.[cm]?[jt]s$/.test(file) ? await evaluate(file) : readJson(file);
  if (isPlainObject(values)) return refuseCodePage(file, values);
  throw optionsError(
    `${file} must hold an object of options, such as { "testRunner": "jest" }. In a script, make it the default export.`,
  );
}

/** Which code page a file is in cannot be told, so such bytes may stand in comments only. */
function refuseCodePage(file: string, values: Values): Values {
  if (!readText(file).includes('\uFFFD') || isUtf8(fs.readFileSync(file))) return values;
  const isGarbled = (value: unknown): boolean => inspect(value, { depth: null }).includes('\uFFFD');
  const name = Object.keys(values).find((key) => !isComment(key) && isGarbled(values[key]));
  if (name === undefined) return values;
  throw optionsError(`${file} is not in UTF-8, so a character in "${name}" cannot be read. Save it as UTF-8.`);
}

async function evaluate(file: string): Promise<unknown> {
  const text = readText(file);
  try {
    const module = (await load(file, text)) as Values;
    let exported = await (module?.default ?? module);
    // What a compiler makes of `export default` in CommonJS.
    if (isPlainObject(exported) && exported.__esModule && exported.default) exported = exported.default;
    if (typeof exported !== 'function')
      return exported === module && !Object.keys(module).length ? undefined : exported;
    // Old StrykerJS configs are functions that call `set` on their argument.
    let set: Values | undefined;
    return (await exported({ set: (values: Values) => (set = override(set ?? {}, values)) })) ?? set;
  } catch (error) {
    const line = new RegExp(`${path.basename(file).replace(/\W/g, '\\$&')}(?:\\?\\w+)?:(\\d+)`).exec(
      `${(error as Error)?.stack}`,
    );
    throw optionsError(
      `Cannot load ${file}${line ? `:${line[1]}` : ''}: ${messageOf(error).trim()}\nMend the file and try again.`,
    );
  }
}

/** Such a plugin is passed over, so it need not be installed. */
const PATH_OF_STRYKERS_PLUGIN = /\b(?:import\.meta|require)\.resolve(?=\(\s*['"`]@stryker-mutator\/)/g;

let loads = 0;

/** Evaluates the file anew each time, since it or the environment may have changed since an earlier run. */
async function load(file: string, written: string): Promise<unknown> {
  const text = written.replace(PATH_OF_STRYKERS_PLUGIN, 'String');
  const isAsNodeReads = fs.readFileSync(file, 'utf8').replace(/^\uFEFF/, '') === text;
  if (isAsNodeReads && !file.endsWith('ts')) {
    try {
      delete createRequire(import.meta.url).cache[fs.realpathSync(file)];
      return await import(`${pathToFileURL(file).href}?${loads++}`);
    } catch (error) {
      const isOtherModuleSystem = error instanceof SyntaxError || /in ES module scope/.test(messageOf(error));
      if (!isOtherModuleSystem) throw error;
    }
  }
  const { compileAndImport } = await import('../plugins/compile.js');
  return compileAndImport(file, text);
}
