// A run, from its options to its report.
import type { FaultlineConfig, Report } from '@faultline/api';
import { findSources, type FoundSources } from './project/sources/find-sources.js';
import { conclude, type RunResult } from './report/conclude.js';
import { keepFullReport } from './report/keep-full.js';
import { withAccepted } from './selection/accepted/apply.js';
import { closeRun, openRun, type Run } from './stages/context.js';
import { EarlierVerdicts } from './stages/earlier-verdicts.js';
import type { Chosen } from './stages/mutants.js';

export type { RunResult };

/**
 * Does what `faultline run` does. `config` overrides the project's config file. Aborting `signal` ends the run early,
 * with a partial report if the mutants are known by then. Bad options and failing tests reject with a `UserError`.
 */
export async function runMutationTest(
  config: FaultlineConfig = {},
  { signal }: { signal?: AbortSignal } = {},
): Promise<RunResult> {
  const run = await openRun(config, signal);
  try {
    const found = await findSources(run.options, run.getLogger());
    const earlier = new EarlierVerdicts(run, found.sources);
    const tested = earlier.unchangedReport() ?? (await testMutants(run, found, earlier));
    const report = await withAccepted(run, tested, run.accepted);
    if (run.options.dryRunOnly) return { report, score: null, gateFailures: [], interrupted: run.signal.aborted };
    keepFullReport(run, report, found.sources, config.mutate !== undefined);
    const result = await conclude(run, run.reporters, report);
    if (!result.interrupted) run.journal.remove();
    return result;
  } finally {
    await closeRun(run);
  }
}

async function testMutants(run: Run, found: FoundSources, earlier: EarlierVerdicts): Promise<Report> {
  // A run in which nothing has changed is over before the parser would have loaded.
  const stages = await import('./stages/index.js');
  const judge = (chosen: Chosen): Promise<Chosen | undefined> =>
    stages.withEngine(run, chosen, async (engine) => {
      const baseline = await stages.recordBaseline(run, engine, chosen);
      const rejected = await stages.findRejectedSwitches(engine, baseline, chosen);
      if (rejected.size > 0) return stages.withoutSwitches(run, chosen, rejected);
      stages.tellOfBaseline(run, baseline, chosen);
      const planned = await stages.planTrials(run, engine, baseline, chosen);
      if (!run.options.dryRunOnly) await stages.judgeMutants(run, engine, baseline, planned, chosen, earlier);
      return undefined;
    });
  const chosen = await stages.chooseMutants(run, found);
  const withFewerSwitches = await judge(chosen);
  if (withFewerSwitches) await judge(withFewerSwitches);
  const report = stages.reportOf(run, chosen);
  earlier.save(report);
  return report;
}
