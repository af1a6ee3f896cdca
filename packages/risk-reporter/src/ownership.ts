// Gives each statement and mutant to the innermost function that holds it, which is how complexity is counted too.
import type { Location } from '@faultline/api';
import { byPosition } from '@faultline/plugin-kit/report';

interface Placed {
  location: Location;
}

export function isSamePlace(one: Location, other: Location): boolean {
  return !outerFirst(one, other);
}

/**
 * `samePlace` says whose an item is that spans exactly a function: the mutant that empties an arrow function is that
 * function's own, while the statement that creates it runs in the function around it.
 */
export function distribute<Owner extends Placed, Item extends Placed>(
  owners: readonly Owner[],
  items: readonly Item[],
  samePlace: 'inner' | 'outer',
): Map<Owner, Item[]> {
  const shares = new Map(owners.map((owner) => [owner, [] as Item[]]));
  const sorted = <One extends Placed>(list: readonly One[]): One[] =>
    list.toSorted((one, other) => outerFirst(one.location, other.location));
  const waiting = sorted(owners).reverse();
  const open: Owner[] = [];
  for (const item of sorted(items)) {
    const { start, end } = item.location;
    const startsBefore = (owner: Owner): boolean =>
      outerFirst(owner.location, item.location) < (samePlace === 'inner' ? 1 : 0);
    while (waiting.length && startsBefore(waiting.at(-1)!)) open.push(waiting.pop()!);
    while (open.length && byPosition(open.at(-1)!.location.end, start) <= 0) open.pop();
    const owner = open.findLast(({ location }) => byPosition(end, location.end) <= 0);
    if (owner) shares.get(owner)!.push(item);
  }
  return shares;
}

function outerFirst(one: Location, other: Location): number {
  return byPosition(one.start, other.start) || byPosition(other.end, one.end);
}
