// Which mutants a run has, from the sources to the report.
import type { FaultlineOptions, Report, RunDetails } from '@faultline/api';
import type { InstrumentedFile, InstrumentedMutant } from '@faultline/instrumenter';
import { optionsError } from '@faultline/plugin-kit';
import { counted, plainLine } from '@faultline/plugin-kit/report';
import type { Baseline } from '../engine/baseline/baseline.js';
import { isFailingTests } from '../engine/baseline/failures.js';
import { Engine } from '../engine/engine.js';
import type { Planned } from '../engine/plan.js';
import type { FoundSources } from '../project/sources/find-sources.js';
import { buildReport, sourceDigestOf } from '../report/build.js';
import { firstDetails } from '../report/details.js';
import { Results } from '../report/results.js';
import { markerOf } from '../selection/accepted/marks.js';
import { type Collection, collectMutants } from '../selection/mutants/collect.js';
import { findReached } from '../selection/mutants/reached.js';
import { takeShard } from '../selection/shard.js';
import { Changes } from '../selection/since/changes.js';
import type { Run } from './context.js';
import { withPlainCheck } from './plain-check.js';

export interface Chosen {
  readonly files: InstrumentedFile[];
  readonly mutants: InstrumentedMutant[];
  /** Absent once it has been used. */
  readonly instrumentAgain?: Collection['instrumentAgain'];
  /** With `since`. */
  readonly changes: Changes | undefined;
  /** What the report will say of each mutant, and of the run. The stages fill both in, as far as they get. */
  readonly results: Results;
  readonly details: RunDetails;
}

export async function chooseMutants(run: Run, { sources, skipped }: FoundSources): Promise<Chosen> {
  const { options, reporters, signal } = run;
  const details = firstDetails(options, sourceDigestOf(sources));
  const changes = options.since ? new Changes(options, run.snapshot, sources) : undefined;
  run.stopwatch.lap('startUp');
  const {
    files,
    skipped: skippedFiles,
    gaps,
    instrumentAgain,
  } = await collectMutants(run, signal, {
    found: { sources: changes?.sources ?? sources, skipped },
    coverage: reporters.needs.includes('coverage'),
    outline: run.options.incremental,
    isWanted: changes?.isOnChangedLine,
    findReached: (files) => findReached(run, files, signal),
  });
  details.skippedFiles = skippedFiles;
  if (skippedFiles.length >= sources.length + skipped.length) refuseEmpty(options, skippedFiles.length);
  details.notices.push(...gaps);
  let mutants = files.flatMap((file) => file.mutants);
  if (changes) mutants = mutants.filter(changes.mayTake);
  if (details.shard) mutants = takeShard(mutants, details.shard);
  run.stopwatch.lap('instrumenting');
  if (!changes)
    run.getLogger().info('Found %s in %s.', counted(mutants.length, 'mutant'), counted(files.length, 'file'));
  const marked = markerOf(run.accepted);
  const results = new Results(mutants, (result) => reporters.tell('onMutantTested', marked(result, result.fileName)));
  return { files, mutants, instrumentAgain, changes, results, details };
}

/** A run with nothing to mutate has no score, and would pass every gate. */
function refuseEmpty({ allowEmpty, dryRunOnly }: FaultlineOptions, skipped: number): void {
  if (allowEmpty || dryRunOnly) return;
  const cause = skipped > 0 ? 'Every file to mutate was skipped' : 'There is no file to mutate';
  throw optionsError(`${cause}. Correct "mutate", or set "allowEmpty" if that is as it should be.`);
}

/** The same mutants, of which these are to be written into the source. */
export async function withoutSwitches(run: Run, chosen: Chosen, ids: ReadonlySet<string>): Promise<Chosen> {
  const files = await chosen.instrumentAgain!((id) => !ids.has(id));
  const byId = new Map(files.flatMap(({ mutants }) => mutants).map((mutant) => [mutant.id, mutant]));
  const { fileName, location } = byId.get([...ids][0]!)!;
  run
    .getLogger()
    .info(
      'The tests fail with switches for %s, the first at %s:%d. Those are written into the source instead.',
      counted(ids.size, 'mutant'),
      plainLine(fileName),
      location.start.line,
    );
  return { ...chosen, files, mutants: chosen.mutants.map(({ id }) => byId.get(id)!), instrumentAgain: undefined };
}

/** An interruption ends `work` early, and is noted for the report. */
export async function withEngine<Result>(
  run: Run,
  chosen: Chosen,
  work: (engine: Engine) => Promise<Result>,
): Promise<Result | undefined> {
  const { files, mutants, changes, details } = chosen;
  const start = performance.now();
  try {
    if (changes && mutants.length === 0)
      run.getLogger().info('No mutant is affected by the changes since %s.', run.options.since);
    else return await Engine.with(run, files, run.signal, work);
  } catch (error) {
    if (!run.signal.aborted)
      throw isFailingTests(error) ? await withPlainCheck(run, error, performance.now() - start) : error;
    details.interrupted = true;
  }
  return undefined;
}

/** With `since`, only the baseline shows which mutants the changed tests reach. */
export async function planTrials(
  run: Run,
  engine: Engine,
  baseline: Baseline,
  { changes, results }: Chosen,
): Promise<Planned[]> {
  const all = (await engine.plan(baseline)).filter((entry) => results.has(entry.mutant.id));
  const planned = changes?.take(all) ?? all;
  results.keep(planned);
  if (changes)
    run.getLogger().info('The changes since %s affect %s.', run.options.since, counted(planned.length, 'mutant'));
  return planned;
}

export function reportOf({ options }: Run, { files, results, details }: Chosen): Report {
  return buildReport(options, files, results, details);
}
