// Keeps this machine's paths, which failure messages hold, out of a file that others will read.
import type { Snapshot } from '../../project/inputs/snapshot.js';

const MARK = '<workspace>';
const MESSAGES = new Set(['statusReason', 'message', 'reason']);

export class Paths {
  constructor(private readonly snapshot: Snapshot) {}

  remove<Value>(value: Value): Value {
    return replaced(value, this.snapshot.workspace, MARK);
  }

  restore<Value>(value: Value): Value {
    return replaced(value, MARK, this.snapshot.workspace);
  }
}

function replaced<Value>(value: Value, from: string, to: string): Value {
  const text = JSON.stringify(value, (name, item: unknown) =>
    MESSAGES.has(name) && typeof item === 'string' ? item.split(from).join(to) : item,
  );
  return JSON.parse(text) as Value;
}
