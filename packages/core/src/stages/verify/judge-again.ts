// Gets new verdicts for some mutants of a report, with no other code instrumented.
import type { FlakyTest, MutantResult, ProposedMutant, TestInfo } from '@faultline/api';
import type { InstrumentedFile, InstrumentedMutant } from '@faultline/instrumenter';
import { optionsError } from '@faultline/plugin-kit';
import { plainLine, type ReportedMutant } from '@faultline/plugin-kit/report';
import type { Baseline } from '../../engine/baseline/baseline.js';
import { isFailingTests } from '../../engine/baseline/failures.js';
import { Engine } from '../../engine/engine.js';
import { judgementWithoutTrial } from '../../engine/judgement.js';
import { withRange } from '../../project/sources/patterns.js';
import { Results } from '../../report/results.js';
import { remake } from '../../selection/mutants/remake.js';
import type { Setup } from '../../setup.js';
import { runChecks } from '../../workers/checks.js';

/** What one baseline and its trials have shown. */
export interface Round {
  /** With the ids that the mutants have in the report, and those of `tests` for tests. */
  results: MutantResult[];
  tests: TestInfo[];
  testFiles: string[];
  flakyTests: FlakyTest[];
}

export interface Choice {
  /** The test files to run first. */
  first: string[];
  /** Where test files share a process, they may depend on each other. A mutant survives only once it has passed these. */
  all: string[];
}

export interface Request {
  mutants: readonly ReportedMutant[];
  chooseTestFiles(listed: string[], sharedProcess: boolean): Promise<Choice>;
  /** Whether the checkers' last word on it may be out of date. */
  needsCheck(mutant: ReportedMutant): boolean;
}

export async function judgeAgain(setup: Setup, request: Request, signal: AbortSignal): Promise<Round[]> {
  const { files, reported } = await instrumentFor(setup, request.mutants, signal);
  return Engine.with(setup, files, signal, async (engine) => {
    const rounds: Round[] = [];
    let wanted = [...reported.keys()];
    let choice: Choice | undefined;
    for (const extent of ['first', 'all', undefined] as const) {
      let isCut = false;
      const chooseTestFiles = async (listed: string[], sharedProcess: boolean): Promise<string[]> => {
        choice ??= await request.chooseTestFiles(listed, sharedProcess);
        const chosen = extent ? choice[extent] : listed;
        isCut = sharedProcess && chosen.length < listed.length;
        return chosen;
      };
      const live = wanted.filter(({ ignoreReason }) => ignoreReason === undefined);
      const baseline = await engine.recordBaseline({ wanted: live, chooseTestFiles }).catch((error: unknown) => {
        if (!isCut || !isFailingTests(error)) throw error;
      });
      if (!baseline) continue;
      const checked = live.filter((mutant) => request.needsCheck(reported.get(mutant)!));
      const results = await judge(setup, engine, baseline, wanted, checked, signal);
      rounds.push({
        results: wanted.map((mutant) => ({ ...results.resultOf(mutant), id: reported.get(mutant)!.id })),
        tests: results.tests,
        testFiles: baseline.units.flatMap((unit) => unit.files),
        flakyTests: engine.flakyTests(baseline),
      });
      wanted = wanted.filter(({ id }) => results.statusOf(id) === 'Survived');
      if (extent !== 'first' || wanted.length === 0 || choice!.all.length === choice!.first.length) break;
    }
    return rounds;
  });
}

async function judge(
  setup: Setup,
  engine: Engine,
  baseline: Baseline,
  wanted: InstrumentedMutant[],
  checked: InstrumentedMutant[],
  signal: AbortSignal,
): Promise<Results> {
  for (const name of baseline.unrelated)
    setup
      .getLogger()
      .warn('Left out %s, which fails with no mutant and imports none of the files in question.', plainLine(name));
  const results = new Results(wanted, () => undefined);
  const planned = (await engine.plan(baseline, { isWholeSuite: false })).filter(({ mutant }) => results.has(mutant.id));
  results.addTests(baseline);
  results.keep(planned);
  const open = planned.filter((entry) => {
    const judgement = judgementWithoutTrial(entry, setup.options);
    if (judgement) results.record(judgement);
    return !judgement;
  });
  await engine.judge(open, {
    onJudgement: (judgement) => results.record(judgement),
    onRetracted: (mutantId) => results.retract(mutantId),
  });
  const listener = {
    onRejected: (mutantId: string, statusReason: string) =>
      results.record({ mutantId, status: 'CompileError', statusReason }),
    verdicts: Promise.resolve((id: string) => results.statusOf(id)),
  };
  if (checked.length > 0) await runChecks(setup, checked, listener, signal);
  signal.throwIfAborted();
  return results;
}

/** A mutant that no mutator makes, such as a model's, is made from what the report says of it. */
async function instrumentFor(
  setup: Setup,
  mutants: readonly ReportedMutant[],
  signal: AbortSignal,
): Promise<{ files: InstrumentedFile[]; reported: Map<InstrumentedMutant, ReportedMutant> }> {
  const changeOf = ({
    fileName,
    location: { start, end },
    mutatorName,
    replacement,
  }: ProposedMutant | ReportedMutant): string =>
    JSON.stringify([fileName, start.line, start.column, end.line, end.column, mutatorName, replacement]);
  const sources = [...new Set(mutants.map(({ fileName }) => fileName))].map((name) => {
    const own = mutants.filter(({ fileName }) => fileName === name);
    return { name, content: own[0]!.source.text, ranges: own.map(({ location }) => location).reduce(withRange, []) };
  });
  const proposed = new Map<string, ProposedMutant[]>();
  for (;;) {
    const files = await remake(setup, sources, signal, { proposed });
    const made = new Map(files.flatMap((file) => file.mutants).map((mutant) => [changeOf(mutant), mutant]));
    const missing = mutants.filter((mutant) => !made.has(changeOf(mutant)));
    if (missing.length === 0)
      return { files, reported: new Map(mutants.map((one) => [made.get(changeOf(one))!, one])) };
    if (proposed.size > 0)
      throw optionsError(
        plainLine(
          `Mutant ${missing[0]!.id} does not fit ${missing[0]!.fileName}. Run "faultline run" for a new report.`,
        ),
      );
    for (const { fileName, location, mutatorName, replacement = '', description } of missing)
      proposed.set(fileName, [
        ...(proposed.get(fileName) ?? []),
        { fileName, location, mutatorName, replacement, description },
      ]);
  }
}
