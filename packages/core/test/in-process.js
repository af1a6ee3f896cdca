// The real engine, instrumenter and switchboard, with workers that live in this process and a clock that tests set.
// It lets the rules about verdicts be tried in milliseconds, on events that real frameworks give only by chance.
import { instrument } from '@faultline/instrumenter';
import { Switchboard } from '@faultline/runtime/switchboard';
import { testId, TrialLog } from '@faultline/runtime/trial-log';
import { Engine } from '../src/engine/engine.js';
import { verdictWithoutTrial } from '../src/engine/trials/untried.js';
import { Pool } from '../src/workers/pool.js';
import { Turns } from '../src/workers/turns.js';

const OPTIONS = {
  testRunner: 'inline',
  testFiles: [],
  quarantine: [],
  isolation: 'warm',
  coverageAnalysis: 'perTest',
  timeoutMS: 5000,
  timeoutFactor: 1.5,
  dryRunTimeoutMinutes: 5,
  stepBudget: 1000,
};

/** Thrown by a test, it ends the trial with this outcome in place of a result. */
export class Ending {
  constructor(outcome) {
    this.outcome = outcome;
  }
}

class InlineWorker {
  mirror = { folders: { project: '/mirror', mirror: '/mirror', original: '/project' } };
  sessionSerial = 0;
  sessionFiles;
  isWorn = false;
  hasRunMutant = false;
  /** What outlives a reset, as a dependency's state does. */
  #kept;

  constructor(project) {
    this.project = project;
    this.capabilities = { sharedProcess: false, freshPer: 'session', ...project.capabilities };
  }

  async listTestFiles() {
    return Object.keys(this.project.testFiles);
  }

  async retire() {
    this.sessionFiles = undefined;
    this.hasRunMutant = false;
    this.sessionSerial++;
  }

  async run({ unitFiles, request, cold, fresh: wantsFresh, writtenIn }) {
    const fresh = Boolean(cold || wantsFresh || writtenIn) || this.sessionFiles !== unitFiles;
    if (fresh) [this.#kept, this.sessionFiles, this.sessionSerial] = [{}, unitFiles, this.sessionSerial + 1];
    const followsMutant = this.hasRunMutant && !fresh;
    this.hasRunMutant = followsMutant || request.mutant !== undefined;
    const { file, orders } = this.project;
    orders.push({ ...request, cold });
    const code = writtenIn ? (writtenIn.file ?? file).content : file.instrumented;
    const outcome = await this.#trial(request, code);
    if (cold || writtenIn || outcome.spent || outcome.exit) await this.retire();
    return {
      cpuMs: outcome.durationMs,
      idleMs: 0,
      lingerMs: 0,
      openMs: 0,
      wallMs: outcome.durationMs,
      fresh,
      followsMutant,
      ...outcome,
    };
  }

  async #trial(request, code) {
    let now = 0;
    const board = new Switchboard();
    const log = new TrialLog(request, board, { now: () => now });
    const world = {
      kept: this.#kept,
      code,
      limits: request.limits,
      keptGlobals: request.keptGlobals,
      amend: {},
      spend: (ms) => (now += ms),
      /** For a test to return: it waits for nothing, until its framework's limit fails it. */
      stall: () => (log.noteStall(), (world.amend.overrun = 'idle'), false),
      shared: {},
    };
    board.set({ mutant: request.mutant, recordReach: request.detail === 'reach', stepBudget: request.limits?.steps });
    const exports = {};
    try {
      new Function('exports', '__faultline__', code)(exports, board);
      for (const file of request.files) {
        for (const [index, [name, test]] of Object.entries(this.project.testFiles[file]).entries()) {
          const info = { id: testId(file, index), name, file };
          if (!log.wants(info.id)) continue;
          log.testStarted(info);
          try {
            log.testEnded(info, (await test(exports, world)) === false ? 'failed' : 'passed', `${name} failed`);
          } catch (error) {
            if (error instanceof Ending) throw error;
            log.testEnded(info, 'failed', error);
          }
        }
      }
    } catch (error) {
      if (error instanceof Ending) return { ...log.result(), hit: false, steps: 0, ...error.outcome };
      log.failed(error);
    }
    return { ...log.result(), ...world.amend };
  }
}

/**
 * `testFiles` holds, by file and name, functions that fail by returning false. `source` may be a list of names: each
 * is then a function that returns true, with one mutant that makes it return false, and results go by those names.
 */
export async function judged(source, testFiles, { workers = 1, capabilities, usesDependency, ...given } = {}) {
  const names = Array.isArray(source) ? source : undefined;
  const body = usesDependency ? "{ return true; require('dependency').member; }" : 'true';
  const content = names?.map((name) => `exports.${name} = () => ${body};\n`).join('') ?? source;
  const excludedMutations = usesDependency ? ['ArrowFunction', 'BlockStatement'] : ['ArrowFunction'];
  const file = await instrument({ name: 'a.js', content }, { mutator: { excludedMutations } });
  const project = { file, testFiles, capabilities, orders: [] };
  const made = [];
  const pool = {
    ...{ size: workers, ceiling: workers, processors: workers, turns: new Turns(), share: Pool.prototype.share },
    worker: async (index) => (made[index] ??= new InlineWorker(project)),
    startAhead: () => undefined,
    retireAll: () => Promise.all(made.map((worker) => worker.retire())),
    toOriginal: (text) => text,
  };
  const options = { ...OPTIONS, ...given };
  const engine = new Engine({ options }, [file], undefined, pool);
  const wanted = file.mutants.filter(({ ignoreReason }) => ignoreReason === undefined);
  const baseline = await engine.recordBaseline({ wanted });
  const planned = (await engine.plan(baseline)).filter(({ mutant }) => wanted.includes(mutant));
  const byId = new Map(planned.map((entry) => [entry.mutant.id, verdictWithoutTrial(entry, options)]));
  const open = planned.filter(({ mutant }) => !byId.get(mutant.id));
  await engine.prepare(baseline, open);
  await engine.judge(open, { onJudgement: (judgement) => byId.set(judgement.mutantId, judgement) });

  const keyOf = ({ location: { start }, replacement }) => names?.[start.line - 1] ?? `${start.line} ${replacement}`;
  const each = (of) => Object.fromEntries(wanted.map((mutant) => [keyOf(mutant), of(mutant)]));
  return {
    verdicts: each(({ id }) => byId.get(id).status),
    judgements: each(({ id }) => byId.get(id)),
    /** The requests of each mutant's trials. */
    trials: each((mutant) => project.orders.filter((order) => order.mutant === mutant.switch)),
    orders: project.orders,
    tally: engine.tally,
    units: baseline.units,
  };
}
