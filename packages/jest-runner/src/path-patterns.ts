// Jest matches patterns against absolute paths, which differ in a mirror. This makes them choose what they do at home.
import path from 'node:path';
import type { FaultlineOptions, TrialRequest } from '@faultline/api';
import type { Jests } from './jest-packages.js';

const LISTS = [
  'testRegex',
  'testPathIgnorePatterns',
  'modulePathIgnorePatterns',
  'transformIgnorePatterns',
  'unmockedModulePathPatterns',
];

const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

export function patternsAsAtHome(project: Jests, options: FaultlineOptions): Record<string, unknown[]> {
  const entries = LISTS.filter((name) => Array.isArray(project[name])).map((name) => [
    name,
    project[name].map((pattern: unknown) => (typeof pattern === 'string' ? asAtHome(pattern, options) : pattern)),
  ]);
  return Object.fromEntries(entries);
}

export function asAtHome(pattern: string, options: FaultlineOptions): string {
  const folders = options.folders as TrialRequest['folders'] | undefined;
  if (!folders) return pattern;
  const { mirror, original } = folders;
  // Dependencies are links, so their real paths are still the user's. Jest fills in `<rootDir>` with or without escapes.
  const spelling = [escaped(mirror), mirror.replaceAll('\\', '\\\\')].find((text) => pattern.includes(text));
  if (spelling) return pattern.replaceAll(spelling, () => `(?:${escaped(mirror)}|${escaped(original)})`);

  const matches = (folder: string): boolean => new RegExp(pattern).test(folder + path.sep);
  if (!matches(mirror) || matches(original)) return pattern;
  // It matches the way to the mirror, so in a mirrored file's path it may start only after that.
  const start = escaped(mirror);
  return `(?:(?<=^${start}.*)|(?<!^(?=${start}).*))(?:${pattern.replace(/^\^(?=\.\*)/, '')})`;
}
