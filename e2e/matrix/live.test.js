import { shuffler } from '@faultline/runtime';
import { expect, it } from 'vitest';
import { ALL_EDITS, followEdits, TEXT_EDITS } from '../seeded-edits.js';

const seed = Number(process.env.SEED ?? 1);
const MEGABYTE = 2 ** 20;

const drawn = (kinds, count) => shuffler(seed)(Array.from({ length: count }, (_, at) => kinds[at % kinds.length]));

it.each(['jest', 'mocha', 'vitest'])(
  'after 200 edits under %s, the live engine has the verdicts of a fresh run, and its memory has levelled off',
  async (runner) => {
    // The last ones keep the workers alive, so that a leak in them would show.
    const kinds = [...drawn(ALL_EDITS, 120), ...drawn(TEXT_EDITS, 80)];
    const { memory } = await followEdits({ runner, kinds, seed, every: 10 });
    const inMegabytes = (name) => memory.map((sample) => Math.round(sample[name] / MEGABYTE));
    const [heap, worker] = [inMegabytes('heap'), inMegabytes('worker')];
    console.log(`${runner}, in MB at every tenth edit. Heap: ${heap.join(' ')}. Largest worker: ${worker.join(' ')}.`);
    expect(heap.at(-1)).toBeLessThanOrEqual(Math.max(...heap.slice(0, 14)) + 2);
    expect(worker.at(-1)).toBeLessThan(1.2 * Math.max(...worker.slice(0, 16)));
  },
  3_600_000,
);
