// Puts a caller's options over those of the config file, before anything is checked.
import fs from 'node:fs';
import path from 'node:path';
import type { FaultlineConfig } from '@faultline/api';
import { optionsError } from '@faultline/plugin-kit';
import { translateStrykerOptions } from './stryker.js';
import { findOwnConfig, findStrykerConfig, isStrykerConfig, readConfigFile } from './config-file.js';
import { override, type Values } from '../support/json-schema.js';

export interface Gathered {
  values: Values;
  root: string;
  configFile?: string;
  /** The config file was written for StrykerJS. */
  forStryker: boolean;
  /** A line for each option of StrykerJS's that does not work as it does there. */
  notes: string[];
}

export async function gather(config: FaultlineConfig): Promise<Gathered> {
  const start = realFolder(process.cwd(), config.root);
  const configFile = config.configFile
    ? path.resolve(start, config.configFile)
    : (findOwnConfig(start) ?? findStrykerConfig(start));
  const inFile = configFile ? await readConfigFile(configFile) : {};
  const root = configFile && !config.root && inFile.root ? realFolder(path.dirname(configFile), inFile.root) : start;
  const forStryker = configFile !== undefined && isStrykerConfig(configFile, inFile);
  const { values, notes } = translateStrykerOptions(override(inFile, config), { forStryker, given: config });
  return { values, root, configFile, forStryker, notes };
}

export function realFolder(base: string, name: unknown = '.'): string {
  const folder = path.resolve(base, String(name));
  if (fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return fs.realpathSync.native(folder);
  throw optionsError(`There is no folder at ${folder}. Set "root" to the project's folder.`);
}
