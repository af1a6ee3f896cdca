// Finds what a mistyped name was meant to be.

/** The same for `timeoutMS`, `timeout-ms` and `timeout_ms`. */
export function spellingKey(name: string): string {
  return name.toLowerCase().replace(/[-_]/g, '');
}

export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  const typed = spellingKey(name);
  let best: string | undefined;
  let least = Math.max(2, Math.floor((typed.length + 1) / 3) + 1);
  for (const candidate of candidates) {
    const whole = spellingKey(candidate);
    // `level` for `mutator.level`, or `runner` for `testRunner`.
    const isPart = typed.length > 3 && (whole.endsWith(typed) || whole.startsWith(typed));
    const distance = Math.min(editDistance(typed, whole), isPart ? 1.5 : Infinity);
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best;
}

/** A sentence to append to a message, or nothing. */
export function didYouMean(name: string, candidates: Iterable<string>, show = (text: string) => `"${text}"`): string {
  const found = nearest(name, candidates);
  return found === undefined ? '' : ` Did you mean ${show(found)}?`;
}

/** Swapping two neighbours counts as one edit. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const [above, row] = [rows[i - 1]!, [i]];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replaced = above[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1);
      row.push(Math.min(above[j]! + 1, row[j - 1]! + 1, replaced, swapped ? rows[i - 2]![j - 2]! + 1 : Infinity));
    }
    rows.push(row);
  }
  return rows[a.length]![b.length]!;
}
