// One trial, seen from the page that holds its frame. Tests can fake the frame's clock and built-ins, but not these.
import type { TestInfo } from '@faultline/api';
import type { Switchboard } from '@faultline/runtime/switchboard';
import { testId, TrialLog } from '@faultline/runtime/trial-log';
import { type JasmineFrame, observeJasmine } from './jasmine.js';
import { type MochaFrame, observeMocha } from './mocha.js';
import type { Account, Order } from './protocol.js';

type Frame = Window & Partial<JasmineFrame & MochaFrame> & { __karma__: { start: unknown } };

/** What a framework's adapter tells Karma of a test. */
interface KarmaResult {
  success: boolean;
  skipped?: boolean;
  description?: string;
  log?: string[];
}

/** Where a test is declared. */
export type Place = Pick<TestInfo, 'id' | 'file'>;

export class FrameTrial {
  readonly ended: Promise<Account>;
  log!: TrialLog;
  #end!: (account: Account) => void;
  #frame!: Frame;
  #board!: Switchboard;
  #isObserved = false;
  /** Stands for all the tests of a framework that is not observed. */
  #suite: (TestInfo & { failure?: string }) | undefined;
  readonly #declared = new Map<string, number>();

  constructor(readonly order: Order) {
    this.ended = new Promise((resolve) => (this.#end = resolve));
  }

  /** Called by the frame, before any other script than Karma's own. */
  attach(frame: Frame, board: Switchboard): void {
    const { request } = this.order;
    [this.#frame, this.#board] = [frame, board];
    this.log = new TrialLog(request, board, { now: () => performance.now() });
    const { mutant, detail, limits } = request;
    board.set({ mutant, recordReach: detail === 'reach', stepBudget: limits?.steps, onOverrun: () => this.#finish() });
    // An adapter sets this when its framework has loaded, and before any test is declared.
    let { start } = frame.__karma__;
    Object.defineProperty(frame.__karma__, 'start', {
      configurable: true,
      get: () => start,
      set: (value) => {
        start = value;
        this.#observe();
      },
    });
  }

  /** Call while a test is being declared. */
  place(): Place {
    const file =
      this.#fileAt((this.#frame.document.currentScript as HTMLScriptElement | null)?.src) ?? this.#fileOnStack();
    const index = this.#declared.get(file) ?? 0;
    this.#declared.set(file, index + 1);
    return { id: testId(file, index), file };
  }

  wants({ id, file }: Place): boolean {
    return this.log.wants(id) && !this.order.leftOut.includes(file);
  }

  /** The frame is thrown away, so nothing need be cleaned up after the outcome is settled. */
  endIfSettled(): void {
    if (this.log.stopped) this.#finish();
  }

  // The rest is what Karma's script in the frame calls.

  info(): void {}

  result({ success, skipped, description, log = [] }: KarmaResult): void {
    if (!this.#suite || success || skipped) return;
    this.#suite.failure ??= `${description}: ${log[0]}`;
    if (this.order.request.bail) this.complete();
  }

  error(message: unknown): void {
    this.log.failed(message);
    this.#finish();
  }

  complete(): void {
    const suite = this.#suite;
    if (suite) this.log.testEnded(suite, suite.failure === undefined ? 'passed' : 'failed', suite.failure);
    this.#finish();
  }

  #finish(): void {
    // A copy, as the frame's script may go on for a moment.
    this.#end(structuredClone(this.log.result()));
    if (!this.#board.overrun) this.#board.set();
  }

  #observe(): void {
    if (this.#isObserved) return;
    const { jasmine, Mocha } = this.#frame;
    if (jasmine?.getEnv) observeJasmine(jasmine, this);
    else if (Mocha?.Runner) observeMocha(Mocha, this);
    else if (!this.#suite) {
      const file = this.order.otherFile;
      this.log.testStarted((this.#suite = { id: testId(file, 0), file, name: 'all tests' }));
    }
    this.#isObserved = true;
  }

  #fileAt(url: string | undefined): string | undefined {
    const served = url && /\/(base\/|absolute)[^?#]*/.exec(url.slice(location.origin.length))?.[0];
    return served ? this.order.filesByUrl[decodeURIComponent(served.replace(/%(?![\da-f]{2})/gi, '%25'))] : undefined;
  }

  /** A module has no script element. The outermost of the project's frames is the file that is being evaluated. */
  #fileOnStack(): string {
    const urls = new Error().stack?.match(/https?:\/\/\S+?(?=:\d+:\d+\)?$)/gm) ?? [];
    return urls.map((url) => this.#fileAt(url)).findLast(Boolean) ?? this.order.otherFile;
  }
}

Error.stackTraceLimit = Infinity;
