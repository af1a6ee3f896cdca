// What a run and its `faultline worker` processes agree on, whichever executor carries it.
import path from 'node:path';
import type { ColdFile, FaultlineOptions, FlakyTest, TimeProfile, TrialCounts } from '@faultline/api';
import type { Baseline } from '../engine/baseline/baseline.js';
import type { Engine } from '../engine/engine.js';
import { withFlaky, withUnsteady } from '../engine/facts.js';
import { digestOf } from '../support/digest.js';
import { optionsText, toolsOf } from '../project/inputs/foundation.js';
import { isInert, isStray } from '../project/inputs/kinds.js';
import type { Snapshot } from '../project/inputs/snapshot.js';
import { GitIgnores } from '../project/ignores.js';
import type { Judgement } from '../engine/judgement.js';

export interface UnsteadyTest {
  /** The name of its unit. */
  unit: string;
  id: string;
  flaky?: FlakyTest;
}

export interface Hints {
  /** What the run knows of tests that do not always do the same. */
  unsteadyTests: UnsteadyTest[];
  tracksInputs: boolean;
  /** Digests of the files that the tests read and the fingerprint leaves out, by name. */
  inputs: Record<string, string>;
}

export interface BatchOutcome {
  judgements: Judgement[];
  trials: TrialCounts;
  work: TimeProfile['work'];
  coldFiles: ColdFile[];
  unsteadyTests: UnsteadyTest[];
}

export function unsteadyTestsOf({ factsOf }: Engine, { units }: Baseline): UnsteadyTest[] {
  return units.flatMap((unit) => {
    const { unsteady, flaky } = factsOf(unit);
    return [...unsteady].map((id) => ({ unit: unit.name, id, flaky: flaky.get(id) }));
  });
}

export function learnOfUnsteadyTests(engine: Engine, { units }: Baseline, tests: readonly UnsteadyTest[]): void {
  for (const { unit: name, id, flaky } of tests) {
    const unit = units.find((one) => one.name === name);
    const failures = flaky ? [{ test: unit?.testsById.get(id), message: flaky.message }] : [];
    if (unit) engine.facts.set(unit, withFlaky(withUnsteady(engine.factsOf(unit), [id]), unit, failures));
  }
}

/** The files that any checkout of one commit has. */
export function checkedOutFiles(snapshot: Snapshot): string[] {
  const ignores = new GitIgnores();
  const verdicts = new Map<string, boolean>();
  const isIgnored = (file: string, end = ''): boolean => {
    if (file.length <= snapshot.workspace.length) return false;
    if (!verdicts.has(file))
      verdicts.set(
        file,
        isIgnored(path.dirname(file), path.sep) || ignores.coversBelow(snapshot.workspace, file + end),
      );
    return verdicts.get(file)!;
  };
  return snapshot.names.filter(
    (name) => !isInert(name) && !isStray(name) && !isIgnored(path.resolve(snapshot.root, name)),
  );
}

export function fingerprintOf(options: FaultlineOptions, snapshot: Snapshot, sourceDigest: string): string {
  return digestOf([
    process.versions.node.split('.')[0],
    toolsOf(snapshot),
    optionsText(options, { choosing: true }),
    sourceDigest,
    snapshot.digestOfAll(checkedOutFiles(snapshot)),
  ]);
}
