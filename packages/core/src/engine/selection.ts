// The part of a unit that one trial runs.
import type { BaselineTest, Route, Unit } from './unit.js';

export interface Selection {
  /**
   * - `full`: all that must pass for a mutant to have survived the unit.
   * - `single`: one test by itself.
   * - `some`: any other choice.
   */
  readonly kind: 'full' | 'single' | 'some';
  readonly files: string[];
  readonly tests: readonly BaselineTest[];
  /** Unmutated and warm. */
  readonly costMs: number;
}

/** The same question gives the same object, so that records can be told to be of the same selection. */
function remembered<Key extends object, Rest extends unknown[]>(
  make: (key: Key, ...rest: Rest) => Selection,
): (key: Key, ...rest: Rest) => Selection {
  const made = new WeakMap<Key, Selection>();
  return (key, ...rest) => made.get(key) ?? made.set(key, make(key, ...rest)).get(key)!;
}

export const wholeUnit = remembered(({ files, tests, measure }: Unit): Selection => ({
  kind: 'full',
  files,
  tests,
  costMs: measure.durationMs,
}));

const ofSomeParts = remembered((parts: ReadonlySet<string>, unit: Unit): Selection => ({
  ...ofParts(unit, parts),
  kind: 'full',
}));

export function fullRun({ unit, parts }: Route): Selection {
  return parts && parts.size < unit.parts!.size ? ofSomeParts(parts, unit) : wholeUnit(unit);
}

/** Those in which the mutant may make a difference. */
export const affectedTests = remembered(({ unit, tests, infection }: Route) =>
  ofTests(unit, infection?.tests ?? tests),
);

export const singleTest = remembered((test: BaselineTest, unit: Unit): Selection => ({
  ...ofTests(unit, [test]),
  kind: 'single',
}));

export function ofParts(unit: Unit, names: Iterable<string>): Selection {
  const parts = [...names].flatMap((name) => unit.parts!.get(name) ?? []).sort((a, b) => a.position - b.position);
  // `flatMap` takes many times as long.
  return ofTests(unit, ([] as BaselineTest[]).concat(...parts.map(({ tests }) => tests)));
}

export function ofTests(unit: Unit, tests: readonly BaselineTest[]): Selection {
  const { files, loadMs } = loading(unit, tests);
  return { kind: 'some', files, tests, costMs: tests.reduce((sum, test) => sum + test.durationMs, loadMs) };
}

const filesWithoutTests = new WeakMap<Unit, string[]>();

function loading(unit: Unit, tests: readonly BaselineTest[]): { files: string[]; loadMs: number } {
  const { parts, measure } = unit;
  if (!parts) return { files: unit.files, loadMs: measure.loadMs };
  const counts = new Map<string, number>();
  for (const { file } of tests) counts.set(file, (counts.get(file) ?? 0) + 1);
  let loadMs = 0;
  for (const [file, count] of counts) {
    const part = parts.get(file)!;
    loadMs += part.leastLoadMs + ((part.loadMs - part.leastLoadMs) * count) / part.tests.length;
  }
  if (!filesWithoutTests.has(unit))
    filesWithoutTests.set(
      unit,
      unit.files.filter((file) => !parts.has(file)),
    );
  const positionOf = (file: string): number => parts.get(file)?.position ?? unit.files.indexOf(file);
  const files = [...filesWithoutTests.get(unit)!, ...counts.keys()].sort((a, b) => positionOf(a) - positionOf(b));
  return { files, loadMs: Math.min(loadMs, measure.loadMs) };
}
