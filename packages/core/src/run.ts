// A run, from its options to its report.
import type { FaultlineConfig, Report } from '@faultline/api';
import { findSources, type FoundSources } from './project/sources/find-sources.js';
import { conclude, type RunResult } from './report/conclude.js';
import { closeRun, openRun, type Run } from './stages/context.js';
import { EarlierVerdicts } from './stages/earlier-verdicts.js';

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
    const report = earlier.unchangedReport() ?? (await testMutants(run, found, earlier));
    if (run.options.dryRunOnly) return { report, score: null, gateFailures: [], interrupted: run.signal.aborted };
    const result = await conclude(run, run.reporters, report);
    if (!result.interrupted) run.journal.remove();
    return result;
  } finally {
    await closeRun(run);
  }
}

async function testMutants(run: Run, found: FoundSources, earlier: EarlierVerdicts): Promise<Report> {
  // A run in which nothing has changed is over before the parser would have loaded.
  const { chooseMutants, withEngine, recordBaseline, planTrials, judgeMutants, reportOf } =
    await import('./stages/index.js');
  const chosen = await chooseMutants(run, found);
  await withEngine(run, chosen, async (engine) => {
    const baseline = await recordBaseline(run, engine, chosen);
    const planned = await planTrials(run, engine, baseline, chosen);
    if (!run.options.dryRunOnly) await judgeMutants(run, engine, baseline, planned, chosen, earlier);
  });
  const report = reportOf(run, chosen);
  earlier.save(report);
  return report;
}
