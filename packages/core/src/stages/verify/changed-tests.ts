// Which test files may do otherwise than they did for a report: those that are new or edited, or use a file that is.
import path from 'node:path';
import type { FaultlineOptions, Report } from '@faultline/api';
import { setUpFiles } from '../../project/inputs/foundation.js';
import { ImportGraph } from '../../project/inputs/imports.js';
import { isCode, isInert, isSettings, isStray, LOCKFILES } from '../../project/inputs/kinds.js';
import { declaresTests } from '../../project/inputs/sharing.js';
import type { Snapshot } from '../../project/inputs/snapshot.js';
import { isOnDisk } from '../../project/sources/on-disk.js';
import { statsOf } from '../../project/tree.js';
import { checkedOutFiles } from '../../remote/protocol.js';

/** `listed` are the test files that there are now, and `edited` the report's sources that have changed. */
export function changedTestFiles(
  options: FaultlineOptions,
  snapshot: Snapshot,
  { files, testFiles = {}, faultline }: Report,
  { listed, edited }: { listed: readonly string[]; edited: readonly string[] },
): Set<string> {
  const { root } = snapshot;
  const since = Date.parse(faultline?.startedAt ?? '') || 0;
  const isNewer = (name: string): boolean => (statsOf(path.resolve(root, name))?.mtimeMs ?? 0) > since;
  const isTestFile = (name: string): boolean =>
    Object.hasOwn(testFiles, name) || (listed.includes(name) && declaresTests(snapshot.textOf(name)));
  const all = [...new Set([...listed, ...Object.keys(testFiles)])];
  const differs = (name: string): boolean => {
    const content = testFiles[name]?.source;
    return !Object.hasOwn(testFiles, name) || (content !== undefined && !isOnDisk(root, { name, content }));
  };
  const changed = new Set(all.filter((name) => name && isTestFile(name) && (isNewer(name) || differs(name))));
  const others = snapshot.names.filter((name) => !Object.hasOwn(files, name) && !isInert(name) && isNewer(name));
  const touched = [...new Set([...edited, ...changed, ...others])];
  // A runner that does not tell its test files may run any.
  if (touched.length > 0 && all.includes('')) changed.add('');
  if (touched.every((name) => changed.has(name) && !/\bexports?\b/.test(snapshot.textOf(name)))) return changed;

  const graph = new ImportGraph(snapshot);
  const closures = new Map(all.filter(Boolean).map((name) => [name, graph.closure([name])]));
  const shared = graph.closure(setUpFiles(options, snapshot, graph).filter((name) => !isTestFile(name)));
  const checkedOut = new Set(checkedOutFiles(snapshot));
  const usersOf = (name: string): string[] => {
    const base = path.posix.basename(name);
    if (shared.has(name) || LOCKFILES.includes(base) || (isSettings(name) && !isStray(name))) return all;
    const users = (uses: (file: string) => boolean): string[] =>
      [...closures].flatMap(([test, closure]) => ([...closure].some(uses) ? test : []));
    if (changed.has(name)) return users((file) => file === name);
    if (isCode(name) && (listed.includes(name) || options.buildCommand)) return all;
    if (isCode(name)) return users((file) => file === name || (!isSettings(file) && graph.of(file).isUnsure));
    const named = [
      ...users((file) => file === name || snapshot.textOf(file).includes(base)),
      ...all.filter((test) => base === `${path.posix.basename(test)}.snap`),
    ];
    // Data that nothing names may be read by a computed path, unless it is some tool's output.
    return named.length === 0 && checkedOut.has(name) ? all : named;
  };
  for (const name of touched) {
    if (changed.size === all.length) break;
    for (const user of usersOf(name)) changed.add(user);
  }
  return changed;
}
