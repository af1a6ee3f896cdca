// What a run and its `faultline worker` processes agree on, whichever executor carries it.
import path from 'node:path';
import type { ColdFile, FaultlineOptions, FlakyTest, TimeProfile, TrialCounts } from '@faultline/api';
import { digestOf } from '../support/digest.js';
import { optionsText, toolsOf } from '../project/inputs/foundation.js';
import { isInert, isStray } from '../project/inputs/kinds.js';
import type { Snapshot } from '../project/inputs/snapshot.js';
import { GitIgnores } from '../project/ignores.js';
import type { Judgement } from '../engine/trials/case.js';

export interface Hints {
  /** Ids of tests that are known to be flaky. */
  tolerated: string[];
  tracksInputs: boolean;
  /** Digests of the files that the tests read and the fingerprint leaves out, by name. */
  inputs: Record<string, string>;
}

export interface Outcome {
  judgements: Judgement[];
  trials: TrialCounts;
  work: TimeProfile['work'];
  coldFiles: ColdFile[];
  /** By test id. */
  flakyTests: [string, FlakyTest][];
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
