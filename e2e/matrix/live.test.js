import { shuffler } from '@faultline/runtime';
import { expect, it } from 'vitest';
import { ALL_EDITS, followEdits, TEXT_EDITS } from '../seeded-edits.js';

const seed = Number(process.env.SEED ?? 1);
const MEGABYTE = 2 ** 20;

const drawn = (kinds, count) => shuffler(seed)(Array.from({ length: count }, (_, at) => kinds[at % kinds.length]));

it.each(['vitest', 'jest', 'mocha'])(
  'after 200 edits under %s, the live engine has the verdicts of a fresh run, and its memory has levelled off',
  async (runner) => {
    // The last ones keep the workers alive, so that a leak in them would show.
    const kinds = [...drawn(ALL_EDITS, 120), ...drawn(TEXT_EDITS, 80)];
    const { memory } = await followEdits({ runner, kinds, seed, every: 10 });
    const inMegabytes = (name) => memory.map((sample) => Math.round(sample[name] / MEGABYTE));
    const [heap, workers] = [inMegabytes('heap'), inMegabytes('workers')];
    console.log(`${runner}, in MB at every tenth edit. Heap: ${heap.join(' ')}. Workers: ${workers.join(' ')}.`);
    expect(heap.at(-1)).toBeLessThanOrEqual(Math.max(...heap.slice(0, 10)) + 3);
    expect(workers.at(-1)).toBeLessThan(1.25 * Math.max(...workers.slice(0, 16)));
  },
  3_600_000,
);
