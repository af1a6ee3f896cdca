// The verdicts that pass between runs: through the journal of an interrupted one, and through the incremental file.
import type { Report } from '@faultline/api';
import type { Baseline } from '../engine/baseline/baseline.js';
import type { Engine } from '../engine/engine.js';
import { type Judgement, stillHolds } from '../engine/judgement.js';
import type { Planned } from '../engine/plan.js';
import type { TrialRecord } from '../engine/trial.js';
import type { Source } from '../project/sources/find-sources.js';
import { sourceDigestOf, withMutants } from '../report/build.js';
import { firstDetails } from '../report/details.js';
import { replay } from '../report/replay.js';
import { markerOf } from '../selection/accepted/marks.js';
import type { Rest } from '../selection/incremental/rest.js';
import { Store } from '../selection/incremental/store.js';
import type { Run } from './context.js';

export class EarlierVerdicts {
  readonly #store: Store | undefined;
  readonly #sourceDigest: string;

  constructor(
    private readonly run: Run,
    sources: readonly Source[],
  ) {
    this.#store = run.options.incremental && !run.options.dryRunOnly ? new Store(run, sources) : undefined;
    this.#sourceDigest = sourceDigestOf(sources);
  }

  /** The last report, if nothing that bears on it has changed. The reporters are told of it as of a run. */
  unchangedReport(): Report | undefined {
    const { options, reporters } = this.run;
    const report = this.#store?.unchangedReport(
      firstDetails(options, this.#sourceDigest),
      reporters.needs.includes('coverage'),
    );
    return report && replay(reporters, withMutants(report, markerOf(this.run.accepted)));
  }

  /** Those that still hold. */
  async recall(engine: Engine, baseline: Baseline, planned: Planned[]): Promise<Map<Planned, Judgement>> {
    const resumed = this.run.journal.begin(baseline, this.#sourceDigest);
    const stored = await this.#store?.recall(engine, baseline, planned);
    const reused = new Map<Planned, Judgement>();
    for (const entry of planned) {
      const judgement = resumed.get(entry.mutant.id) ?? stored?.get(entry.mutant.id);
      if (!judgement || !stillHolds(judgement, entry, engine.factsOf)) continue;
      reused.set(entry, judgement);
      if (resumed.has(entry.mutant.id)) this.#store?.add(judgement);
    }
    return reused;
  }

  restOf(mutantId: string): Rest | undefined {
    return this.#store?.restOf(mutantId);
  }

  add(judgement: Judgement, records?: readonly TrialRecord[]): void {
    this.run.journal.add(judgement);
    this.#store?.add(judgement, records);
  }

  retract(mutantId: string): void {
    this.run.journal.retract(mutantId);
    this.#store?.retract(mutantId);
  }

  save(report: Report): void {
    this.#store?.save(report);
  }
}
