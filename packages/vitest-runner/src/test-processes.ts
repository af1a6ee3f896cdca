// The processes or threads in which Vitest runs one test file: one for each project that includes the file.
// A project in browser mode has none, since each of its trials gets a new frame.
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import type { TrialRequest, TrialResult } from '@faultline/api';
import { messageOf, testProcessDied } from '@faultline/plugin-kit';
import { type StartUpReach, realTimers, unwatched } from '@faultline/runtime';
import type { TestSpecification } from 'vitest/node';
import type { MainProcess } from './main-process.js';
import { settingOf } from './main-internals.js';
import { type Answer, type Briefing, Channel, type Forget, type Hello, type Move, type Order } from './protocol.js';
import { joinResults, withCauses } from './results.js';

const LONGEST_SOCKET_PATH = 100;
const TEARDOWN_MS = 5000;

interface Agent extends Hello {
  channel: Channel<Answer, Order | Move | Forget>;
}

export class TestProcesses {
  /** Why they could not start, which may be a mutant's doing. */
  failure: string | undefined;
  readonly #agents: Agent[] = [];
  #inBrowser: TestSpecification[] = [];
  #ended = Promise.resolve('');
  /** As they were when the processes started. */
  readonly #settings: string[];

  private constructor(
    private readonly main: MainProcess,
    private readonly file: string,
  ) {
    this.#settings = unwatched(() => (main.specifications.get(file) ?? []).map(settingOf));
  }

  /** The mutant, if any, is on while the environment is set up. */
  static async start(main: MainProcess, file: string, temp: string, request?: TrialRequest): Promise<TestProcesses> {
    const processes = new TestProcesses(main, file);
    const server = net.createServer().listen(addressIn(temp));
    try {
      await once(server, 'listening');
      const address = server.address() as string;
      const briefing: Briefing = { ...main.briefing, address, mutant: request?.mutant, limits: request?.limits };
      fs.writeFileSync(briefingFileIn(temp), JSON.stringify(briefing));
      await processes.#start(server);
    } finally {
      server.close();
    }
    return processes;
  }

  get startUps(): StartUpReach[] {
    return this.#agents.map(({ startUp }) => startUp);
  }

  async run(request: TrialRequest): Promise<TrialResult> {
    const results: TrialResult[] = [];
    const places = [...this.#agents, ...this.#inBrowser];
    for (const place of places) {
      const name = 'channel' in place ? place.project : place.project.name;
      const order = { request, label: places.length > 1 ? name : undefined };
      const result = await ('channel' in place ? this.#ask(place, order) : this.main.browsers.run(place, order));
      results.push(result);
      result.failures.push(...this.#takeErrors().map((message) => ({ message })));
      const isDecided = result.failures.some(({ test }) => !test || !request.tolerated?.includes(test.id));
      if (result.overrun || (request.bail && isDecided)) break;
    }
    return results.reduce(joinResults);
  }

  /** Goes on to another test file, if a new process for it would be no different. Otherwise they must be closed. */
  async turnTo(file: string): Promise<boolean> {
    const specifications = [this.file, file].flatMap((name) => this.main.specifications.get(name) ?? []);
    const [from, to] = specifications;
    if (
      this.#inBrowser.length > 0 ||
      specifications.length !== 2 ||
      from!.project !== to!.project ||
      this.#settings[0] !== settingOf(to!)
    )
      return false;
    const { channel } = this.#agents[0]!;
    channel.send({ turnTo: to!.moduleId });
    return Boolean(await channel.receive());
  }

  /** Returns false if they have gone. */
  async forget(files: string[]): Promise<boolean> {
    for (const { channel } of this.#agents) channel.send({ forget: files });
    return (await Promise.all(this.#agents.map(({ channel }) => channel.receive()))).every(Boolean);
  }

  /** Returns false if Vitest is still waiting for them, and so can start no others. */
  async close(): Promise<boolean> {
    for (const { channel } of this.#agents) channel.close();
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<false>((resolve) => (timer = realTimers.setTimeout(resolve, TEARDOWN_MS, false)));
    const ended = await Promise.race([this.#ended, late]);
    realTimers.clearTimeout(timer);
    return ended !== false;
  }

  async #ask({ channel }: Agent, order: Order): Promise<TrialResult> {
    channel.send(order);
    const answer = await channel.receive();
    if (!answer) throw testProcessDied(null, "Vitest's test process ended before its tests did.");
    for (const file of answer.stale) this.main.vitest.invalidateFile(file);
    return answer.result;
  }

  async #start(server: net.Server): Promise<void> {
    const { file, main } = this;
    const { vitest } = main;
    const all = main.specifications.get(file) ?? [];
    const specifications = all.filter(({ pool }) => pool !== 'browser');
    this.#inBrowser = all.filter(({ pool }) => pool === 'browser');
    await main.browsers.prepare(this.#inBrowser);
    if (specifications.length === 0) return;
    const ready = new Promise<undefined>((resolve) =>
      server.on('connection', async (socket) => {
        const channel = new Channel<Answer & Hello, Order | Move | Forget>(socket);
        const hello = await channel.receive();
        if (hello && this.#agents.push({ ...hello, channel }) === specifications.length) resolve(undefined);
      }),
    );
    this.#ended = vitest.runTestSpecifications(specifications).then(() => this.#takeErrors().join('\n'), messageOf);
    const ended = await Promise.race([ready, this.#ended]);
    if (ended !== undefined) this.failure = `Vitest could not start a test process for ${file}. ${ended}`.trim();
    this.#agents.sort((a, b) => (a.project < b.project ? -1 : 1));
  }

  /** The unhandled errors that would fail a plain run. */
  #takeErrors(): string[] {
    const { state, config } = this.main.vitest;
    const errors = state.getUnhandledErrors();
    state.clearErrors();
    return config.dangerouslyIgnoreUnhandledErrors ? [] : errors.map(withCauses);
  }
}

export function briefingFileIn(temp: string): string {
  return path.join(temp, 'briefing.json');
}

function addressIn(temp: string): string {
  if (process.platform === 'win32') return `\\\\.\\pipe\\faultline-${path.basename(temp)}`;
  const address = path.join(temp, 's');
  return Buffer.byteLength(address) > LONGEST_SOCKET_PATH ? `/tmp/faultline-${path.basename(temp)}` : address;
}
