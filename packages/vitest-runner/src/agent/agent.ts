// Takes over one of Vitest's test processes, as its custom test runner. When Vitest is about to collect the test file,
// the agent holds it there, and runs the file once for each trial that it is sent.
import Module from 'node:module';
import net from 'node:net';
import path from 'node:path';
import { beginTrial, type Framework, type StartUp, realTimers, type Trial } from '@faultline/runtime';
import { MemoryGrowth } from '@faultline/runtime/memory-growth';
import { type Answer, type Briefing, Channel, type Forget, type Hello, type Move, type Order } from '../protocol.js';
import { before, observe } from './hooks.js';
import { findInternals, type Inner, type Internals, isLimitTimer, turnTo } from './internals.js';
import { Modules } from './modules.js';
import { LIMIT_MESSAGE, Observer } from './observer.js';
import { RealmState } from './realm-state.js';
import { Rpc } from './rpc.js';

export async function makeRunner(
  briefing: Briefing,
  startUp: StartUp,
  realm: object,
  load: (url: string) => Promise<Inner>,
): Promise<unknown> {
  const internals = await findInternals(briefing.entries, realm, load);
  const custom = briefing.runners[internals.state.config.name ?? ''];
  const Base = custom ? (await internals.importModule(custom)).default : internals.DefaultRunner;
  return class extends Base {
    constructor(config: unknown) {
      super(config);
      new Agent(briefing, startUp, internals, this).attach();
    }
  };
}

class Agent {
  #phase: 'starting' | 'serving' | 'over' = 'starting';
  #observer: Observer | undefined;
  #workerContext = Object.create(null) as object;
  /** Tear down fixtures that are scoped to the worker. */
  readonly #cleanUps: (() => unknown)[] = [];
  /** Ends a trial that Vitest runs by itself, where it cannot be run again. */
  #endOnlyTrial: (() => Promise<void>) | undefined;

  constructor(
    private readonly briefing: Briefing,
    private readonly startUp: StartUp,
    private readonly internals: Internals,
    private readonly runner: Inner,
  ) {}

  attach(): void {
    const { runner } = this;
    before(
      runner,
      'onBeforeCollect',
      () => this.#phase === 'starting' && new Promise((go, fail) => this.#serve(go).then(go, fail)),
    );
    observe(
      runner,
      () => this.#observer,
      () => this.#endOnlyTrial?.(),
    );
    const { importFile } = runner;
    runner.importFile = (...args: unknown[]): unknown =>
      this.#phase === 'over' ? undefined : importFile.apply(runner, args);
    runner.onCleanupWorkerContext = (cleanUp: () => unknown): number => this.#cleanUps.push(cleanUp);
    if (runner.getWorkerContext) runner.getWorkerContext = (): object => this.#workerContext;
  }

  /** `letVitestRun` lets Vitest go on with the file, as it would have without us. */
  async #serve(letVitestRun: (nothing?: undefined) => void): Promise<void> {
    this.#phase = 'serving';
    const { briefing, internals, runner } = this;
    const { state, warm, api } = internals;
    const startUp = this.startUp.account();
    const rpc = new Rpc(state, briefing.forwardsErrors ? undefined : (error) => this.#observer?.trial.failed(error));
    const modules = new Modules(internals, rpc.memo, briefing);
    // Nobody reads a diff, and one of large values takes longer than the test.
    api.chai.config.showDiff = false;
    const realm = new RealmState(internals);
    const framework: Framework = {
      isLimitTimer,
      limitMessage: LIMIT_MESSAGE,
      isBusy: () => rpc.isBusy,
      globals: realm.globals,
      realms: [internals.realm],
    };
    const locatesTests = runner.config.includeTaskLocation;
    const channel = new Channel<Order | Move | Forget, Hello | Answer | boolean>(net.connect(briefing.address));
    channel.send({ project: state.config.name ?? '', startUp });

    let closed: () => void;
    const closing = new Promise<void>((resolve) => (closed = resolve));
    const runFile = (): Promise<unknown> =>
      warm?.startTests(state.ctx.files, runner) ??
      new Promise<void>((ended) => {
        this.#endOnlyTrial = (): Promise<void> => (ended(), closing);
        letVitestRun();
      });

    /** Several files share their modules, as under `isolate: false`. */
    const runFiles = async (trial: Trial, label: string | undefined): Promise<void> => {
      for (const [index, file] of trial.request.files.entries()) {
        if (index > 0 && trial.stopped) break;
        const filepath = path.resolve(briefing.root, file).replaceAll(path.sep, '/');
        if (filepath !== state.filepath && warm) turnTo(internals, filepath);
        if (index > 0) {
          api.vi.resetConfig();
          api.vi.restoreAllMocks();
        }
        this.#observer = new Observer(trial, file, label);
        await runFile();
      }
    };

    const memory = new MemoryGrowth();
    let trials = 0;
    for (let order; (order = await channel.receive());) {
      if (!('request' in order)) {
        if ('turnTo' in order) turnTo(internals, order.turnTo);
        else modules.forget(order.forget);
        channel.send(true);
        continue;
      }
      const { request, label } = order;
      runner.config.includeTaskLocation = locatesTests || request.detail !== 'failures';
      modules.prepare(request);
      const trial = beginTrial(request, framework);
      const result = await trial.finish(runFiles(trial, label).then(() => this.#windDown(trial, realm)));
      this.#observer = undefined;
      await rpc.settled();
      const stale = modules.drop(result.written);
      result.leftover ??= realm.reset() ?? (warm ? undefined : 'modules that this version of Vitest cannot drop');
      result.spent ||= result.leftover !== undefined;
      result.hasGrown = memory.isTooGreat();
      channel.send({ result, stale });
      // Vitest kills its test processes, so Node would never get to write this.
      if (trials++ === 0) (Module as { flushCompileCache?(): void }).flushCompileCache?.();
    }
    this.#phase = 'over';
    closed!();
  }

  /** Does what a plain run does between the last test and the end of its process. */
  async #windDown(trial: Trial, realm: RealmState): Promise<void> {
    const { dom } = realm;
    try {
      for (const cleanUp of this.#cleanUps) await cleanUp();
    } finally {
      this.#workerContext = Object.create(null) as object;
      // Timers without a delay get their turn while Vitest reports, and their errors count.
      if (dom || !trial.stopped) await new Promise((resolve) => realTimers.setTimeout(resolve, 1));
      realm.unmock();
      dom?.stopTimers();
      this.startUp.readNews();
    }
  }
}
