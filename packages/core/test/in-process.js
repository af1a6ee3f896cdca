// The real engine, instrumenter and switchboard, with workers that live in this process and a clock that tests set.
// It lets the rules about verdicts be tried in milliseconds, on events that real frameworks give only by chance.
import { instrument } from '@faultline/instrumenter';
import { Switchboard } from '@faultline/runtime/switchboard';
import { testId, TrialLog } from '@faultline/runtime/trial-log';
import { Engine } from '../src/engine/engine.js';
import { judgementWithoutTrial } from '../src/engine/judgement.js';
import { VirtualClock } from './virtual-clock.js';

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

const compiled = new Map();

/** Thrown by a test, it ends the trial with this outcome in place of a result. */
export class Ending {
  constructor(outcome) {
    this.outcome = outcome;
  }
}

class InlineWorker {
  folders = { project: '/mirror', mirror: '/mirror', original: '/project' };
  session = 0;
  sessionFiles;
  isWorn = false;
  /** What outlives a reset, as it would if the reset had a gap. */
  #kept;
  #board = new Switchboard();
  #loaded;

  constructor(project) {
    this.project = project;
    this.capabilities = { sharedProcess: false, freshPer: 'session', ...project.capabilities };
  }

  async listTestFiles() {
    return Object.keys(this.project.testFiles);
  }

  async renew() {
    this.sessionFiles = undefined;
    this.session++;
  }

  stop() {
    return this.renew();
  }

  async run({ unitFiles, request, start, plainSource }) {
    const fresh = start !== 'warm' || this.sessionFiles !== unitFiles;
    if (fresh) [this.#kept, this.sessionFiles, this.session] = [{}, unitFiles, this.session + 1];
    const { file, orders, clock } = this.project;
    orders.push({ ...request, cold: start === 'cold' });
    const code = plainSource ? (plainSource.file ?? file).content : file.instrumented;
    const outcome = await this.#trial(request, code);
    if (start === 'cold' || outcome.spent || outcome.exit || outcome.wasStopped) await this.renew();
    const wallMs = outcome.durationMs + (fresh ? this.project.openingMs : 0);
    await clock.sleep(wallMs);
    return { cpuMs: outcome.durationMs, idleMs: 0, lingerMs: 0, openMs: 0, wallMs, fresh, ...outcome };
  }

  async #trial(request, code) {
    let now = 0;
    const board = this.#board;
    const log = new TrialLog(request, board, { now: () => now });
    const world = {
      kept: this.#kept,
      code,
      limits: request.limits,
      keptPackages: request.keptPackages,
      isMutated: request.mutant !== undefined,
      amend: {},
      spend: (ms) => (now += ms),
      /** For a test to return: it waits for nothing, until its framework's limit fails it. */
      stall: () => (log.noteStall(), (world.amend.overrun = 'idle'), false),
      shared: {},
    };
    board.set({ mutant: request.mutant, recordReach: request.detail === 'reach', stepBudget: request.limits?.steps });
    try {
      if (!compiled.has(code)) compiled.set(code, new Function('exports', '__faultline__', code));
      // Source that is made from names has no state, and can be long.
      if (!this.project.names || request.detail === 'reach' || this.#loaded?.code !== code) {
        this.#loaded = { code, exports: {} };
        compiled.get(code)(this.#loaded.exports, board);
      }
      const { exports } = this.#loaded;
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
export async function judged(source, testFiles, settings = {}) {
  const { workers = 1, capabilities, openingMs = 0, choose = (all) => all, byId = new Map(), ...given } = settings;
  const names = Array.isArray(source) ? source : undefined;
  const content = names?.map((name) => `exports.${name} = () => true;\n`).join('') ?? source;
  const file = await instrument({ name: 'a.js', content }, { mutator: { excludedMutations: ['ArrowFunction'] } });
  const project = { file, names, testFiles, capabilities, openingMs, orders: [], clock: new VirtualClock() };
  const made = [];
  const pool = {
    ...{ size: workers, ceiling: workers, processors: workers },
    worker: async (index) => (made[index] ??= new InlineWorker(project)),
    startAhead: () => undefined,
    toOriginal: (text) => text,
  };
  const options = { ...OPTIONS, ...given };
  const engine = new Engine(options, [file], pool, project.clock.now);
  const wanted = choose(file.mutants.filter(({ ignoreReason }) => ignoreReason === undefined));
  const baseline = await engine.recordBaseline({ wanted });
  const planned = new Map((await engine.plan(baseline)).map((entry) => [entry.mutant, entry]));
  const open = [];
  for (const entry of wanted.map((mutant) => planned.get(mutant))) {
    const judgement = judgementWithoutTrial(entry, options);
    if (judgement) byId.set(judgement.mutantId, { ...judgement });
    else open.push(entry);
  }
  const lines = new Map(wanted.map(({ id, location }) => [id, location.start.line]));
  const [start, shares] = [project.clock.now(), []];
  await engine.judge(open, {
    onProgress: (share) => shares.push({ share, elapsedMs: project.clock.now() - start }),
    onJudgement: (judgement) =>
      byId.set(judgement.mutantId, { ...judgement, name: names?.[lines.get(judgement.mutantId) - 1] }),
    onRetracted: (mutantId) => byId.delete(mutantId),
  });

  const keyOf = ({ location: { start }, replacement }) => names?.[start.line - 1] ?? `${start.line} ${replacement}`;
  const each = (of) => Object.fromEntries(wanted.map((mutant) => [keyOf(mutant), of(mutant)]));
  return {
    verdicts: each(({ id }) => byId.get(id).status),
    judgements: each(({ id }) => byId.get(id)),
    /** The requests of each mutant's trials. */
    get trials() {
      return each((mutant) => project.orders.filter((order) => order.mutant === mutant.switch));
    },
    orders: project.orders,
    shares,
    tookMs: project.clock.now() - start,
    tally: engine.tally,
    units: baseline.units,
    facts: baseline.units.map(engine.factsOf),
    flakyTests: engine.flakyTests(baseline),
  };
}
