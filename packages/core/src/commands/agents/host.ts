// What the tools of `faultline mcp` do. It holds the last run's report, and brings that up to date on a live engine.
import fs from 'node:fs';
import type { AgentCall, AgentHost, FaultlineConfig, Report } from '@faultline/api';
import { optionsError } from '@faultline/plugin-kit';
import { isDetected, isUndetected, mutantsOf, type ReportedMutant, testsOf } from '@faultline/plugin-kit/report';
import { LiveEngine, type Place } from '../../live/live-engine.js';
import { Places } from '../../live/places.js';
import { ACCEPTED_FILE } from '../../project/own-files.js';
import { reportHead } from '../../report/build.js';
import { lastReportPath, readReport } from '../../report/read-report.js';
import { withAccepted } from '../../selection/accepted/apply.js';
import { readAccepted } from '../../selection/accepted/file.js';
import { findByIds } from '../../selection/mutants/by-id.js';
import { setUp, type Setup } from '../../setup.js';
import { followEdits } from '../../stages/verify/follow.js';
import { withRound } from '../../stages/verify/update.js';
import { inOrder } from '../../support/in-order.js';
import { oneLine } from '../../support/text.js';
import { VERSION } from '../../support/version.js';
import { recordAccepted } from '../accept.js';
import { CompactReport } from './compact.js';
import { isInFiles, namedPlaces } from './named-places.js';

const MOST_IDS = 100;

export class Host implements AgentHost {
  readonly version = VERSION;
  /** For the calls that change the report. */
  readonly #inOrder = inOrder();
  #engine: LiveEngine | undefined;
  #report: Report | undefined;

  /** Nothing is read yet, so that a bad config reaches the agent as the answer to a call. */
  constructor(private readonly config: FaultlineConfig) {}

  run({ files, since }: { files?: string[]; since?: string }, call: AgentCall): Promise<object> {
    return this.#withEngine(async (setup, engine) => {
      const { root } = setup.options;
      const places = files && namedPlaces(root, files);
      if (places) await refuseUnmutated(engine, places);
      const report = await engine.judge({ places, since }, call, call.signal);
      this.#report = await withAccepted(setup, report, readAccepted(setup.options));
      return new CompactReport(root, this.#report).survivors(() => true, 1);
    });
  }

  listSurvivors({ files, page = 1 }: { files?: string[]; page?: number }): Promise<object> {
    return this.#withSetup(async (setup) => {
      const { root } = setup.options;
      const compact = new CompactReport(root, this.#lastReport(setup) ?? refuseNoRun());
      return compact.survivors(isInFiles(root, compact.mutants, files), page);
    });
  }

  show({ id }: { id: string }, { signal }: AgentCall): Promise<object> {
    return this.#withSetup(async (setup) => {
      const report = this.#lastReport(setup) ?? { ...reportHead(setup.options), files: {} };
      const [mutant] = await findByIds(setup, report, [id], signal);
      return new CompactReport(setup.options.root, report).details(mutant!);
    });
  }

  verify({ ids }: { ids?: string[] }, call: AgentCall): Promise<object> {
    return this.#withEngine(async (setup, engine) => {
      const { judged, gone } = await this.#judgeAgain(setup, engine, ids, call);
      const compact = new CompactReport(setup.options.root, this.#report!);
      const isJudged = ({ id }: ReportedMutant): boolean => judged.has(id);
      const { version, counts, warnings, pages, survivors } = compact.survivors(isJudged, 1);
      const detected = compact.mutants.filter((one) => isJudged(one) && isDetected(one)).map(({ id }) => id);
      return {
        ...{ version, score: compact.survivors(() => true, 1).score, counts, warnings },
        detected: detected.slice(0, MOST_IDS),
        gone: gone.length > 0 ? gone.slice(0, MOST_IDS) : undefined,
        survivors,
        more: pages > 1 ? 'Call list_survivors for the other survivors.' : undefined,
      };
    });
  }

  /** The mutants are judged first, so that none is accepted that today's tests detect. */
  accept({ ids, reason }: { ids: string[]; reason: string }, call: AgentCall): Promise<object> {
    return this.#withEngine(async (setup, engine) => {
      const { judged, gone } = await this.#judgeAgain(setup, engine, ids, call);
      if (gone.length > 0) throw optionsError(`The code has changed, and no longer has mutant ${gone.join(', ')}.`);
      const accepted = [...judged];
      this.#report = (await recordAccepted(setup, this.#report, { ids: accepted, reason, signal: call.signal })).report;
      const { version, score } = new CompactReport(setup.options.root, this.#report).survivors(() => true, 1);
      return { version, score, accepted, file: ACCEPTED_FILE };
    });
  }

  close(): Promise<void> {
    return this.#inOrder(async () => this.#engine?.close());
  }

  /** `judged` has the ids that the mutants have now, which an edit may have changed. */
  async #judgeAgain(
    setup: Setup,
    engine: LiveEngine,
    ids: string[] | undefined,
    call: AgentCall,
  ): Promise<{ judged: Set<string>; gone: string[] }> {
    const last = this.#lastReport(setup) ?? (ids ? engine.report() : refuseNoRun());
    const named = ids && (await findByIds(setup, last, ids, call.signal));
    const { idNow, report: followed } = await followEdits(setup, last, call.signal);
    const reported = new Set(mutantsOf(last).map(({ id }) => id));
    const [judged, gone] = [new Set<string>(), new Array<string>()];
    for (const { fileName, id } of named ?? mutantsOf(last).filter(isUndetected)) {
      const now = reported.has(id) ? idNow(fileName, id) : id;
      if (now === undefined) gone.push(id);
      else judged.add(now);
    }
    if (!ids) for (const { id, status } of mutantsOf(followed)) if (status === 'Pending') judged.add(id);
    const fresh = judged.size > 0 && (await engine.judge({ ids: [...judged] }, call, call.signal));
    const report = fresh ? withVerdictsOf(setup, followed, fresh) : followed;
    this.#report = await withAccepted(setup, report, readAccepted(setup.options));
    return { judged, gone };
  }

  /** Before the first run here, that of the last `faultline run`. */
  #lastReport({ options }: Setup): Report | undefined {
    if (this.#report || !fs.existsSync(lastReportPath(options))) return this.#report;
    const report = readReport(lastReportPath(options));
    return report.faultline && report;
  }

  #withEngine<Result>(work: (setup: Setup, engine: LiveEngine) => Promise<Result>): Promise<Result> {
    return this.#inOrder(() =>
      this.#withSetup(async (setup) => work(setup, (this.#engine ??= await LiveEngine.open(this.config)))),
    );
  }

  async #withSetup<Result>(work: (setup: Setup) => Promise<Result>): Promise<Result> {
    const setup = await setUp({ ...this.config, reporters: [] }, 'report');
    return work(setup).finally(setup.dispose);
  }
}

function refuseNoRun(): never {
  throw optionsError('There has been no run yet. Call "run" first.');
}

async function refuseUnmutated(engine: LiveEngine, places: Place[]): Promise<void> {
  const found = (await engine.discover(places)).filter(({ content, skipped }) => content || skipped);
  for (const place of places) {
    const one = new Places(engine.options.root, [place]);
    if (found.some(({ name }) => one.hasFile(name))) continue;
    throw optionsError(
      `There is nothing to mutate in ${oneLine(place.path || '.')}. Name source files that the "mutate" option covers, not tests.`,
    );
  }
}

function withVerdictsOf({ options }: Setup, report: Report, fresh: Report): Report {
  const added = Object.entries(fresh.files).map(([name, file]) => [name, { ...file, mutants: [] }]);
  return withRound(
    options,
    { ...report, files: { ...Object.fromEntries(added), ...report.files } },
    {
      results: mutantsOf(fresh).map(({ source, ...mutant }) => ({ replacement: '', ...mutant })),
      tests: [...testsOf(fresh).values()].map(({ id, name, fileName }) => ({ id, name, file: fileName })),
      testFiles: Object.keys(fresh.testFiles ?? {}),
      flakyTests: fresh.faultline!.flakyTests,
    },
  );
}
