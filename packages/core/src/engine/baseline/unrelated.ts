// StrykerJS runs only the test files that import a file to mutate, so a project of its may have others that fail.
import type { FaultlineOptions, SourceFile } from '@faultline/api';
import { planOf } from '../../options/suites/suite.js';
import { ImportGraph } from '../../project/inputs/imports.js';
import { Snapshot } from '../../project/inputs/snapshot.js';
import type { UnitFiles } from '../unit.js';

/** Tells whether a unit that fails may be left out. Unrelated units that pass are run, as they may reach a mutant unseen. */
export function unrelatedTo(sources: readonly SourceFile[], options: FaultlineOptions): (unit: UnitFiles) => boolean {
  const names = new Set(sources.map(({ name }) => name));
  let graph: ImportGraph | undefined;
  return ({ files, suite }) => {
    if (!planOf(options).suites[suite?.index ?? 0]!.needsOnlyRelated) return false;
    graph ??= new ImportGraph(new Snapshot(options));
    return ![...graph.closure(files)].some((name) => names.has(name) || graph!.of(name).isUnsure);
  };
}
