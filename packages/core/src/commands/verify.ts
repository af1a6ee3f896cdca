// `faultline verify`: judges some mutants of the last report again, updates that report, and says what is now killed.
import type { FaultlineConfig, FaultlineOptions, Report } from '@faultline/api';
import {
  causeSentence,
  changeLine,
  colorsFor,
  counted,
  isDetected,
  isUndetected,
  mutantsOf,
  noteLines,
  percent,
  placeOf,
  plainLine,
  print,
  type ReportedMutant,
  runNotes,
  survivorGroups,
  tally,
  testsOf,
} from '@faultline/plugin-kit/report';
import { readReport, reportPath } from '../report/read-report.js';
import { rewriteReport } from '../report/rewrite.js';
import { setUp } from '../setup.js';
import { type Verification, verify } from '../stages/verify/verify.js';

/** Of those that are still undetected, unless they were asked for by id. */
const MOST_SHOWN = 10;

interface VerifyOptions {
  ids: string[];
  report?: string;
  signal: AbortSignal;
}

/** Gives the exit code. */
export async function verifyCommand(
  config: FaultlineConfig,
  { ids, report: given, signal }: VerifyOptions,
): Promise<number> {
  const setup = await setUp(config, 'run');
  try {
    const { options } = setup;
    const file = reportPath(options, given);
    const last = readReport(file);
    const verification = await verify(setup, last, ids, signal);
    await rewriteReport(setup, file, verification.report);
    await print([
      ...outcomeLines(verification, options, ids.length || MOST_SHOWN),
      ...summaryLines(verification, last, options),
    ]);
    const fails = (mutant?: ReportedMutant): boolean =>
      mutant !== undefined &&
      (isUndetected(mutant) ? !(options.failOnNew && mutant.accepted) : mutant.status === 'RuntimeError');
    return verification.outcomes.some(({ after }) => fails(after)) ? 1 : 0;
  } finally {
    await setup.dispose();
  }
}

function outcomeLines({ report, outcomes }: Verification, options: FaultlineOptions, mostShown: number): string[] {
  const colors = colorsFor(process.stdout, options.allowConsoleColors);
  const tests = testsOf(report);
  const formerIds = new Map(outcomes.map(({ before, after }) => [after, before.id]));
  const linesOf = (mutant: ReportedMutant, status: string, reasons: string[]): string[] => {
    const former = formerIds.get(mutant) ?? mutant.id;
    const id = plainLine(former === mutant.id ? former : `${mutant.id}, which was ${former}`);
    const color = isDetected({ status } as ReportedMutant)
      ? colors.green
      : isUndetected({ status } as ReportedMutant)
        ? colors.red
        : colors.yellow;
    const place = colors.cyan(placeOf(options.root, mutant.fileName, mutant.location.start));
    return [
      `${color(colors.bold(`[${status}]`))} ${place} ${changeLine(mutant)} ${colors.dim(id)}`,
      ...reasons.filter(Boolean).map((reason) => `  ${plainLine(reason, 400)}`),
    ];
  };
  const killersOf = ({ killedBy = [] }: ReportedMutant): string[] =>
    killedBy
      .flatMap((id) => tests.get(id) ?? [])
      .map(({ name, fileName }) => `Killed by "${name}"${fileName && ` (${fileName})`}`);

  const undetected = survivorGroups(outcomes.flatMap(({ after }) => after ?? [])).flatMap(({ mutants }) => mutants);
  return [
    ...outcomes.flatMap(({ before, after }) => {
      if (!after) return linesOf(before, 'Gone', ['The code has changed, and no longer has this mutant.']);
      if (isUndetected(after)) return [];
      const killers = killersOf(after);
      return linesOf(after, after.status, killers.length > 0 ? killers : [after.statusReason ?? '']);
    }),
    ...undetected
      .slice(0, mostShown)
      .flatMap((mutant) => linesOf(mutant, mutant.status, [causeSentence(mutant, tests)])),
    ...(undetected.length > mostShown
      ? [`The report has the ${undetected.length - mostShown} others that are still undetected.`]
      : []),
  ];
}

function summaryLines({ report, outcomes }: Verification, last: Report, options: FaultlineOptions): string[] {
  const count = (holds: (after: ReportedMutant, before: ReportedMutant) => boolean): number =>
    outcomes.filter(({ before, after }) => after && holds(after, before)).length;
  const parts: [number, string][] = [
    [count((after, before) => isDetected(after) && !isDetected(before)), 'now killed'],
    [count((after, before) => isDetected(after) && isDetected(before)), 'still killed'],
    [count((after, before) => isUndetected(after) && !isDetected(before)), 'still undetected'],
    [count((after, before) => isUndetected(after) && isDetected(before)), 'no longer killed'],
    [count(({ status }) => status === 'Ignored'), 'ignored'],
    [count(({ status }) => status.endsWith('Error')), 'with errors'],
    [outcomes.filter(({ after }) => !after).length, 'gone'],
  ];
  const told = parts.filter(([number]) => number > 0).map(([number, words]) => `${number} ${words}`);
  const [before, after] = [last, report].map((one) => percent(tally(mutantsOf(one)).score));
  const warnings = runNotes(report).filter(({ isWarning }) => isWarning);
  return [
    ...(outcomes.length > 0 ? [''] : []),
    ...noteLines(warnings, colorsFor(process.stdout, options.allowConsoleColors)),
    outcomes.length > 0
      ? `Verified ${counted(outcomes.length, 'mutant')}: ${told.join(', ')}.`
      : 'The report has no undetected mutant.',
    `Mutation score: ${after}${before === after ? '' : `, from ${before}`}.`,
  ];
}
