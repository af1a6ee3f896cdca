// What a package's own files say about its scripts.
import path from 'node:path';
import { readJson } from '../files.js';

function peek(folder: string, name: string): Record<string, unknown> {
  try {
    return { ...(readJson(path.join(folder, name)) as object) };
  } catch {
    return {};
  }
}

export function scriptsIn(folder: string): Record<string, string> {
  const entries = Object.entries(peek(folder, 'package.json').scripts ?? {});
  return Object.fromEntries(entries.filter(([, script]) => typeof script === 'string'));
}

export function nycPreloadsIn(folder: string): string[] {
  const { nyc } = peek(folder, 'package.json');
  const config = { ...(nyc as object), ...peek(folder, '.nycrc.json'), ...peek(folder, '.nycrc') };
  return [config.require ?? []].flat().map(String);
}

/** The variables by which a package manager tells a script about its package. */
export function packageVariables(folder: string, script: string): Record<string, string> {
  const { name, version, config } = peek(folder, 'package.json');
  const settings = Object.entries(config ?? {}).map(([key, value]) => [`config_${key}`, value] as const);
  const fields = [...Object.entries({ name, version, json: path.join(folder, 'package.json') }), ...settings];
  const known = fields.filter(([, value]) => value !== undefined && typeof value !== 'object');
  return {
    ...Object.fromEntries(known.map(([key, value]) => [`npm_package_${key}`, String(value)])),
    npm_lifecycle_event: script,
  };
}
