// Tells when a process has grown so much that it should be replaced. A trial can leave garbage that no reset frees.
import v8 from 'node:v8';
import vm from 'node:vm';

const MEGABYTE = 2 ** 20;
/** Growth in resident memory is mostly garbage, so it only prompts a look at what is really held. */
const LOOK_AFTER = 250 * MEGABYTE;
const MOST_HELD = 120 * MEGABYTE;
/** For what is held outside the heap. */
const MOST_RESIDENT = 500 * MEGABYTE;

const { memoryUsage } = process;

export class MemoryGrowth {
  #first: { resident: number; held: number } | undefined;
  #nextLook = 0;

  /** Call after each trial. Growth counts from the first. */
  isTooGreat(resident = memoryUsage.rss()): boolean {
    const first = (this.#first ??= { resident, held: heldBytes() });
    if (resident > first.resident + MOST_RESIDENT) return true;
    if (resident < Math.max(this.#nextLook, first.resident + LOOK_AFTER)) return false;
    collectGarbage();
    this.#nextLook = resident + LOOK_AFTER / 4;
    return heldBytes() > first.held + MOST_HELD;
  }
}

function heldBytes(): number {
  const { heapUsed, external } = memoryUsage();
  return heapUsed + external;
}

/** The flag is on only for a moment, so that no sandbox gets a `gc` that a plain run lacks. */
function collectGarbage(): void {
  if (globalThis.gc) return void globalThis.gc();
  v8.setFlagsFromString('--expose-gc');
  try {
    vm.runInNewContext('gc()');
  } finally {
    v8.setFlagsFromString('--no-expose-gc');
  }
}
