// What runs inside a test file: it records the file's calls, or does the job that the proposer has left for it.
import type * as Fs from 'node:fs';
import { findingOf } from './difference.js';
import { builtIn, Effects, timeNow } from './effects.js';
import { type Board, Player } from './player.js';
import { Recorder } from './recorder.js';
import type { Channel, Job, Sample } from './scenario.js';
import { isSteady, Search } from './search.js';

export class Replayer extends Recorder {
  private readonly effects: Effects | undefined;

  /** `stem` starts the paths of the file's channels. */
  constructor(
    private readonly stem: string,
    private readonly board: Board,
    private readonly job: Job = JSON.parse(linesIn(stem, 'job')[0]!) as Job,
  ) {
    super(job.kind === 'record' ? (step): void => append(stem, 'steps', step) : undefined);
    this.effects = job.kind === 'record' ? undefined : new Effects();
  }

  /** `makers` give the roots, each in an array, so that none is taken for a promise. */
  async work(makers: (() => unknown[] | Promise<unknown[]>)[]): Promise<void> {
    const { job, effects, stem } = this;
    if (job.kind === 'record' || !effects) return;
    const roots: unknown[] = [];
    for (const make of makers)
      roots.push(
        (
          await Promise.resolve()
            .then(make)
            .catch(() => [])
        )[0],
      );
    const samples = job.kind === 'compare' ? linesIn(stem, 'samples') : [];
    const write =
      (channel: Channel) =>
      (item: unknown): void =>
        effects.allowing(() => append(stem, channel, item));
    const player = new Player(this.board, roots, effects, job.kind === 'compare');
    await effects
      .shut(async () => {
        if (job.kind === 'search')
          return new Search(job, player, { finding: write('findings'), sample: write('samples') }).run();
        const deadline = timeNow() + job.timeMs;
        for (const line of samples) {
          if (timeNow() > deadline) return;
          const { scenario, outcomes, madeFor = job.mutantId } = JSON.parse(line) as Sample;
          if (madeFor !== job.mutantId) continue;
          const play = await player.play(scenario);
          const finding = findingOf(job.mutantId, scenario, outcomes, play.outcomes);
          if (finding && (await isSteady(player, scenario, play))) return write('findings')(finding);
        }
      })
      .finally(() => player.release());
  }
}

// Taken now, before a test can put a mock in their place.
const { appendFileSync, readFileSync } = builtIn('fs') as unknown as typeof Fs;

function linesIn(stem: string, channel: Channel): string[] {
  return readFileSync(`${stem}.${channel}`, 'utf8').split('\n').filter(Boolean);
}

function append(stem: string, channel: Channel, item: unknown): void {
  appendFileSync(`${stem}.${channel}`, `${JSON.stringify(item)}\n`);
}
