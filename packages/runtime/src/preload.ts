// Loaded first in every Node process and thread that a trial starts. See `child-processes.ts`.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { getEnvironmentData, isMainThread } from 'node:worker_threads';
import { FileWatch, trackFiles } from './file-watch.js';
import { carryInto, type Handover, HANDOVER_VARIABLE, type News, trackChildProcesses } from './child-processes.js';
import { board, serveRealms } from './realms.js';

const given = process.env[HANDOVER_VARIABLE] ?? getEnvironmentData(HANDOVER_VARIABLE);
if (typeof given === 'string' && given !== 'off') join(given);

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
