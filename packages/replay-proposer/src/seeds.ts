// Sorts the recorded calls of a file into scenarios: the calls that have to do with the same objects.
import {
  inputsOf,
  isReference,
  partsOf,
  type Reference,
  type Scenario,
  sizeOf,
  type Step,
  type Value,
} from './replayer/scenario.js';
import { withParts } from './replayer/nearby.js';

/** A larger group, as round an object that all tests share, gives a scenario for each call. */
const MOST_STEPS = 24;
const MOST_ENDS = 60;
const MOST_SEEDS = 3000;

/** The smallest come first. */
export function seedsOf(steps: readonly Step[]): Scenario[] {
  const byId = new Map(steps.map((step) => [step.id, step]));
  const leaders = new Map<number, number>();
  const leaderOf = (id: number): number => {
    let leader = id;
    while (leaders.has(leader)) leader = leaders.get(leader)!;
    if (leader !== id) leaders.set(id, leader);
    return leader;
  };
  for (const step of steps)
    for (const input of inputsOf(step))
      if (leaderOf(input) !== leaderOf(step.id)) leaders.set(leaderOf(step.id), leaderOf(input));
  const groups = new Map<number, Step[]>();
  for (const step of steps) {
    if (!groups.has(leaderOf(step.id))) groups.set(leaderOf(step.id), []);
    groups.get(leaderOf(step.id))!.push(step);
  }

  const withInputs = (wanted: Step[]): Scenario => {
    const all = new Set(wanted);
    for (const step of all)
      for (const input of inputsOf(step)) if (all.size <= 2 * MOST_STEPS && byId.has(input)) all.add(byId.get(input)!);
    return all.size > 2 * MOST_STEPS ? [] : [...all].sort((a, b) => a.id - b.id);
  };
  const scenarios = [...groups.values()].flatMap((group) => {
    const used = new Set(group.flatMap(inputsOf));
    const ends = (group.length <= MOST_STEPS ? [] : group)
      .filter(({ id }) => !used.has(id))
      .slice(0, MOST_ENDS)
      .map((step) => withInputs([step]));
    return [group.length <= MOST_STEPS ? group : withInputs(group.slice(0, MOST_STEPS)), ...ends];
  });
  const distinct = new Map(
    scenarios
      .filter((one) => one.length > 0)
      .map(renumbered)
      .map((one) => [JSON.stringify(one), one]),
  );
  return [...distinct.values()].sort((a, b) => sizeOf(a) - sizeOf(b)).slice(0, MOST_SEEDS);
}

function renumbered(scenario: Scenario): Scenario {
  const ids = scenario.map(({ id }) => id);
  const renumber = (value: Value): Value => {
    if (isReference(value) && value.kind === 'step') return { ...value, from: ids.indexOf(value.from) };
    return partsOf(value).length > 0 ? withParts(value, partsOf(value).map(renumber)) : value;
  };
  return scenario.map((step, id) => ({
    ...step,
    id,
    callee: renumber(step.callee) as Reference,
    args: step.args.map(renumber),
  }));
}
