// Loaded first in every Node process and thread that a trial starts. See `child-processes.ts`.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { isMainThread } from 'node:worker_threads';
import { FileWatch, trackFiles } from './file-watch.js';
import { carryInto, type Handover, type News, trackChildProcesses } from './child-processes.js';
import { handedValue, TRIAL } from './hand-down.js';
import { board, serveRealms } from './realms.js';

const given = handedValue(TRIAL);
if (given && given !== 'off') join(given);

function join(handover: string): void {
  const { mutant, folders, trackInputs, recordReach, stepBudget, newsFile } = JSON.parse(handover) as Handover;
  const { writeSync } = fs;
  const descriptor = fs.openSync(newsFile, 'a');
  // Written at once: a process that the test kills gets no chance later.
  const tell = (...news: News): void => void writeSync(descriptor, `${JSON.stringify(news)}\n`);

  serveRealms();
  trackChildProcesses();
  trackFiles();
  syncBuiltinESMExports();
  carryInto({ handover: () => handover });
  new FileWatch(folders, trackInputs ? (file): void => tell('input', file) : undefined).activate();
  board.set({
    mutant,
    recordReach,
    stepBudget,
    onFirstReach: (site) => tell('reach', site),
    onHit: () => tell('hit'),
    onOverrun: (overrun) => tell('overrun', overrun),
  });
  process.on('exit', () => tell('steps', board.steps));
  if (isMainThread) {
    tell('started', process.pid);
    process.on('exit', () => tell('ended', process.pid));
  }
}
