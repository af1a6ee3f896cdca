// A file's coverage in Istanbul's form.
import type { FileCoverage, Location } from '@faultline/api';
import { plainLine } from '@faultline/plugin-kit/report';
import type { FileCoverageData, Range } from 'istanbul-lib-coverage';

export function istanbulData(path: string, { statements, functions, branches }: FileCoverage): FileCoverageData {
  const names = uniqueNames(functions.map(({ name }) => plainLine(name).replaceAll(',', ' ')));
  return {
    path,
    statementMap: byIndex(statements, ({ location }) => rangeOf(location)),
    s: byIndex(statements, ({ count }) => count),
    fnMap: byIndex(functions, ({ location }, index) => ({
      name: names[index]!,
      // The HTML report marks this part of a function that never ran; the rest is marked by statement.
      decl: rangeOf({ start: location.start, end: { ...location.start, column: location.start.column + 1 } }),
      loc: rangeOf(location),
      line: location.start.line,
    })),
    f: byIndex(functions, ({ count }) => count),
    branchMap: byIndex(branches, ({ type, location, arms }) => ({
      type,
      loc: rangeOf(location),
      locations: arms.map((arm) => rangeOf(arm.location)),
      line: location.start.line,
    })),
    b: byIndex(branches, ({ arms }) => arms.map(({ count }) => count)),
  };
}

/** lcov tells functions apart by name alone. */
function uniqueNames(names: string[]): string[] {
  const seen = new Set<string>();
  return names.map((name, index) => {
    const unique = name && !seen.has(name) ? name : `${name || 'anonymous'}_${index}`;
    seen.add(unique);
    return unique;
  });
}

function byIndex<Item, Value>(items: Item[], valueOf: (item: Item, index: number) => Value): Record<string, Value> {
  return Object.fromEntries(items.map((item, index) => [index, valueOf(item, index)]));
}

/** Istanbul counts columns from 0. */
function rangeOf({ start, end }: Location): Range {
  return { start: { line: start.line, column: start.column - 1 }, end: { line: end.line, column: end.column - 1 } };
}
