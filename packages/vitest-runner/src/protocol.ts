// What the runner and its agent, in one of Vitest's test processes, say to each other: a line of JSON a message.
import type { Socket } from 'node:net';
import type { TrialRequest, TrialResult } from '@faultline/api';
import type { StartUpReach } from '@faultline/runtime';

/** URLs of the project's own Vitest. */
export interface Entries {
  index: string;
  /** Holds the default test runner where `index` does not. */
  runners: string;
  /** The module that holds `startTests`, and its name there. Absent if it was not found. */
  tasks?: { url: string; name: string };
}

/** Read by a test process as it starts, from a file. */
export interface Briefing extends Pick<TrialRequest, 'mutant' | 'limits'> {
  address: string;
  root: string;
  entries: Entries;
  /** The folders of Vitest's own packages, and of those that give it a DOM. */
  packages: Record<'framework' | 'environments', string[]>;
  /** By Vitest project: its own custom test runner. */
  runners: Record<string, string | undefined>;
  /** Vitest's config has a say in which unhandled errors count, so they are to be sent to Vitest. */
  forwardsErrors: boolean;
  /** Files changed after this time were made by tests. */
  since: number;
}

export interface Hello {
  project: string;
  startUp: StartUpReach;
}

/** Asks to go on to another test file, by its absolute path. */
export interface Move {
  turnTo: string;
}

/** Tells of files whose compiled code is out of date, by their absolute paths with forward slashes. */
export interface Forget {
  forget: string[];
}

export interface Order {
  request: TrialRequest;
  /** Tells this project's tests from those of another that runs the same file. */
  label?: string;
}

export interface Answer {
  result: TrialResult;
  /** Modules whose files tests have written, so that their compiled code is out of date. */
  stale: string[];
}

const { parse, stringify } = JSON;

export class Channel<In, Out> {
  readonly #arrived: In[] = [];
  #wake: (() => void) | undefined;
  #closed = false;

  constructor(private readonly socket: Socket) {
    let partial = '';
    socket.setEncoding('utf8');
    socket.on('data', (text: string) => {
      const lines = text.split('\n');
      lines[0] = partial + lines[0];
      partial = lines.pop()!;
      for (const line of lines) this.#arrived.push(parse(line) as In);
      this.#wake?.();
    });
    // `close` follows.
    socket.on('error', () => undefined);
    socket.on('close', () => {
      this.#closed = true;
      this.#wake?.();
    });
  }

  send(message: Out): void {
    this.socket.write(`${stringify(message)}\n`);
  }

  /** Gives `undefined` once the other side has gone. */
  async receive(): Promise<In | undefined> {
    while (this.#arrived.length === 0 && !this.#closed) await new Promise<void>((wake) => (this.#wake = wake));
    return this.#arrived.shift();
  }

  close(): void {
    this.socket.destroy();
  }
}
