// Gives a shard its mutants. The split goes by the source alone, since reach and times differ from machine to machine.
// Each shard gets one stretch of neighbouring mutants, which the same test files reach, and whole files where it can.
import type { RunDetails } from '@faultline/api';
import type { InstrumentedMutant } from '@faultline/instrumenter';
import { digestOf } from '../support/digest.js';

/** How far a cut may move to the edge of a file, as a share of a shard. */
const SLACK = 0.1;

type Shard = NonNullable<RunDetails['shard']>;

/** Also notes in `shard` what was split, so that a merge can tell whether its parts belong together. */
export function takeShard(mutants: readonly InstrumentedMutant[], shard: Shard): InstrumentedMutant[] {
  shard.digest = digestOf(mutants.map(({ id, ignoreReason }) => [id, ignoreReason === undefined]));
  return mutantsOfShard(mutants, shard);
}

/** `mutants` come in order of file and place. */
function mutantsOfShard(mutants: readonly InstrumentedMutant[], { index, count }: Shard): InstrumentedMutant[] {
  const live = mutants.filter(({ ignoreReason }) => ignoreReason === undefined);
  const size = live.length / count;
  const cutAfter = (shards: number): number => {
    if (shards === 0) return 0;
    let cut = Math.round(shards * size);
    const isEdge = (at: number): boolean => live[at - 1]?.fileName !== live[at]?.fileName;
    for (let distance = 0; distance <= SLACK * size; distance++) {
      const edge = [cut - distance, cut + distance].find(isEdge);
      if (edge === undefined) continue;
      cut = edge;
      break;
    }
    return live[cut] ? mutants.indexOf(live[cut]!) : mutants.length;
  };
  return mutants.slice(cutAfter(index - 1), cutAfter(index));
}
