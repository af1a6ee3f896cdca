// Carries a trial into the processes and threads that tests start, and brings back what happened there.
// They get `preload.js` through NODE_OPTIONS, and append their news to a file, a line each.
import childProcess from 'node:child_process';
import os from 'node:os';
import path from 'node:path';
import threads from 'node:worker_threads';
import type { Overrun, TrialRequest } from '@faultline/api';
import { callerFile } from './caller.js';
import { blocking, wallTime } from './clock.js';
import { handDown, TRIAL } from './hand-down.js';
import { intercept } from './intercept.js';
import { killTree } from './process-tree.js';
import { board } from './realms.js';
import { readFileSync, unlinkSync } from './plain-fs.js';

export interface Handover extends Pick<TrialRequest, 'mutant' | 'folders' | 'trackInputs'> {
  recordReach: boolean;
  stepBudget?: number;
  newsFile: string;
}

export type News =
  ['reach' | 'steps' | 'started' | 'ended', number] | ['hit'] | ['overrun', Overrun] | ['input', string];

type Child = childProcess.ChildProcess | threads.Worker;

type Referable = { _handle?: { hasRef?(): boolean } };

interface Carrier {
  handover(): string;
  adopt?(child: Child): void;
}

const scratch = process.env.FAULTLINE_SCRATCH ?? os.tmpdir();
/** About what starting a process costs anyway. One that a test kills has never told how many steps it needs. */
const LEAST_STEPS = 2e7;
const unreferenced = new WeakSet<Child>();
/** When each thread was started, or last sent a message. */
const askedAt = new WeakMap<Child, number>();
let carrier: Carrier | undefined;
let trials = 0;

export function carryInto(next: Carrier | undefined): void {
  carrier = next;
}

export function trackChildProcesses(): void {
  handDown(TRIAL, () => carrier?.handover());
  intercept(childProcess.ChildProcess.prototype, 'spawn', (original, child, args) => {
    carrier?.adopt?.(child as childProcess.ChildProcess);
    return Reflect.apply(original, child, args);
  });
  for (const name of ['spawnSync', 'execFileSync', 'execSync'])
    intercept(childProcess, name, (original, self, args) => blocking(() => Reflect.apply(original, self, args)));
  for (const name of ['ref', 'unref', 'postMessage']) {
    intercept(threads.Worker.prototype, name, (original, thread, args) => {
      if (name === 'unref') unreferenced.add(thread as Child);
      else if (name === 'ref') unreferenced.delete(thread as Child);
      else askedAt.set(thread as Child, wallTime());
      return Reflect.apply(original, thread, args);
    });
  }
  threads.Worker = new Proxy(threads.Worker, {
    construct(original, args, target): threads.Worker {
      const thread: threads.Worker = Reflect.construct(original, args, target);
      carrier?.adopt?.(thread);
      return thread;
    },
  });
}

/** The processes and threads of one trial. */
export class ChildProcesses {
  overrun: Overrun | undefined;

  private newsFile: string | undefined;
  private newsRead = 0;
  /** Each with the file whose code has started it. */
  private readonly started = new Map<Child, string | undefined>();
  private readonly livePids = new Set<number>();

  constructor(
    request: TrialRequest,
    private readonly onInput: (file: string) => void,
    private readonly staysLoaded: (file: string) => boolean = () => false,
  ) {
    const { mutant, folders, trackInputs, detail, limits } = request;
    carryInto({
      handover: () => {
        const newsFile = (this.newsFile ??= path.join(
          scratch,
          `faultline-news-${process.pid}-${threads.threadId}-${trials++}`,
        ));
        const recordReach = detail === 'reach';
        return JSON.stringify({
          mutant,
          folders,
          trackInputs,
          recordReach,
          stepBudget:
            limits &&
            Math.max(LEAST_STEPS, limits.steps + Object.values(limits.extraSteps ?? {}).reduce((a, b) => a + b, 0)),
          newsFile,
        } satisfies Handover);
      },
      adopt: (child) => {
        this.started.set(child, callerFile());
        askedAt.set(child, wallTime());
      },
    });
  }

  get any(): boolean {
    return this.newsFile !== undefined;
  }

  readNews(): void {
    for (const [kind, value] of this.unreadNews()) {
      if (kind === 'reach') board.countReach(value);
      else if (kind === 'steps') board.addSteps(value);
      else if (kind === 'hit') board.hit = true;
      else if (kind === 'overrun') this.overrun = value;
      else if (kind === 'input') this.onInput(value);
      else if (kind === 'started') this.livePids.add(value);
      else this.livePids.delete(value);
    }
  }

  /** Node does not list a thread among what holds the event loop. */
  get holdLoop(): boolean {
    return this.running().some((child) => 'terminate' in child && !unreferenced.has(child));
  }

  /**
   * Whether one of them could end a test's wait, though it does not hold the loop. A thread that has not been asked
   * for anything since the test began is taken to be idle, as a logger's is.
   */
  mayWake(testBeganAt: number): boolean {
    return this.running().some((child) => !('terminate' in child) || askedAt.get(child)! >= testBeganAt);
  }

  /** Ends them all, unheard: in a plain run, nobody would be left to hear of it. */
  async end(): Promise<void> {
    carryInto(undefined);
    this.readNews();
    const running = this.running();
    for (const child of this.started.keys()) {
      if ('terminate' in child || child.pid === undefined) continue;
      if (running.includes(child)) this.livePids.add(child.pid);
      else this.livePids.delete(child.pid);
    }
    for (const child of running) child.removeAllListeners().on('error', () => undefined);
    for (const pid of this.livePids) killTree(pid);
    await Promise.all(running.map((child) => 'terminate' in child && child.terminate()));
    try {
      if (this.newsFile) unlinkSync(this.newsFile);
    } catch {
      // No process had anything to say.
    }
  }

  /** Without the helpers of what stays loaded, such as a compiler, which will be asked again in the next trial. */
  private running(): Child[] {
    return [...this.started].flatMap(([child, owner]) => {
      const isThread = 'terminate' in child;
      const hasEnded = isThread ? child.threadId === -1 : child.exitCode !== null || child.signalCode !== null;
      const holdsLoop = isThread ? !unreferenced.has(child) : (child as Referable)._handle?.hasRef?.() !== false;
      return hasEnded || (!holdsLoop && owner !== undefined && this.staysLoaded(owner)) ? [] : child;
    });
  }

  private unreadNews(): News[] {
    let text: string;
    try {
      text = this.newsFile ? readFileSync(this.newsFile, 'utf8') : '';
    } catch {
      return [];
    }
    const lines = text.slice(this.newsRead, (this.newsRead = text.lastIndexOf('\n') + 1));
    return lines
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line) as News);
  }
}
