// The tests' side of a report: which of them earn their keep.
import type { Report } from '@faultline/api';
import { counted, isPartial, plainLine, testsOf, type ReportedTest } from '@faultline/plugin-kit/report';
import type { Style } from './options.js';

interface TestRecord extends ReportedTest {
  reached: number;
  kills: number;
  /** Kills that no other test shares. */
  ownKills: number;
}

export function testBlocks(report: Report, style: Style): string[][] {
  const { reportTests } = style;
  const showsWeak = report.faultline?.allKillers && reportTests !== false;
  if (!reportTests && !showsWeak) return [];
  const records = recordsOf(report);
  const list = (title: string, tests: TestRecord[]): string[] =>
    tests.length ? [style.colors.bold(title), ...byFile(tests, style)] : [];
  const blocks = reportTests ? [list('All tests:', records)] : [];
  if (!showsWeak) return blocks;

  const judged = records.filter((test) => !isKeptFromKilling(test, report));
  const idle = judged.filter(({ kills }) => !kills);
  const shared = judged.filter(({ kills, ownKills }) => kills && !ownKills);
  const scope = isPartial(report) ? ' in this part of the mutants' : '';
  return [
    ...blocks,
    list(`${counted(idle.length, 'test')} killed nothing${scope}:`, idle),
    list(
      `${counted(shared.length, 'test')} whose every kill${scope} another test shares (any one can go, but not all):`,
      shared,
    ),
  ];
}

function recordsOf(report: Report): TestRecord[] {
  const records = new Map<string, TestRecord>();
  for (const [id, test] of testsOf(report)) records.set(id, { ...test, reached: 0, kills: 0, ownKills: 0 });
  const known = (ids: string[] = []): TestRecord[] => [...new Set(ids)].flatMap((id) => records.get(id) ?? []);
  for (const { status, coveredBy, killedBy } of Object.values(report.files).flatMap((file) => file.mutants)) {
    for (const test of known(coveredBy)) test.reached++;
    const killers = status === 'Killed' ? known(killedBy) : [];
    for (const test of killers) test.kills++;
    if (killers.length === 1) killers[0]!.ownKills++;
  }
  return [...records.values()];
}

/** Flaky and quarantined tests kill nothing by rule, and the summary names them. */
function isKeptFromKilling({ name, fileName }: ReportedTest, { faultline }: Report): boolean {
  return Boolean(
    faultline?.flakyTests.some((flaky) => flaky.name === name && flaky.file === fileName) ||
    faultline?.quarantine.some(({ test, file = fileName }) => test === name && file === fileName),
  );
}

function byFile(tests: TestRecord[], { colors }: Style): string[] {
  return tests.flatMap(({ name, fileName, kills, reached }, index) => [
    ...(fileName && fileName !== tests[index - 1]?.fileName ? [`  ${colors.cyan(plainLine(fileName))}`] : []),
    `    ${plainLine(name, 200)} ${colors.dim(`(killed ${kills}, reached ${reached})`)}`,
  ]);
}
