import { PassThrough } from 'node:stream';
import { widthOf } from '@faultline/plugin-kit/report';
import { expect, it, onTestFinished, vi } from 'vitest';
import { watch } from '../src/commands/watch/watch.js';
import { write } from './command-support.js';
import { testsOf, tinyProject } from './tiny-project.js';

vi.mock('../src/workers/worker-process.js', () => import('./local-process.js'));

/** Stands in for a terminal, and knows the few codes that the screen uses. */
function terminal() {
  const [stdin, stdout] = [new PassThrough(), new PassThrough()];
  const state = { written: '', rows: [], isRaw: false };
  Object.assign(stdin, { isTTY: true, setRawMode: (isRaw) => (state.isRaw = isRaw) });
  Object.assign(stdout, { isTTY: true, columns: 120, rows: 24 });
  stdout.write = (text) => {
    state.written += text;
    for (const piece of text
      .split('\x1b[')
      .join('\0')
      .matchAll(/\0(\d+);1H\0\dK([^\0]*)/g))
      state.rows[piece[1] - 1] = piece[2];
  };
  const spies = Object.entries({ stdin, stdout }).map(([name, to]) =>
    vi.spyOn(process, name, 'get').mockReturnValue(to),
  );
  onTestFinished(() => spies.forEach((spy) => spy.mockRestore()));
  const shows = (pattern) => expect.poll(() => state.rows.join('\n'), { timeout: 60_000 }).toMatch(pattern);
  return { stdin, stdout, state, shows };
}

it('the screen of watch follows saves, keys and its own size, and gives the terminal back', async () => {
  const root = tinyProject();
  const { stdin, stdout, state, shows } = terminal();
  const stop = new AbortController();
  const ended = watch({ root, allowConsoleColors: false }, { signal: stop.signal });
  onTestFinished(() => (stop.abort(), ended));
  await shows(/3 survivors in all files:[^]*Waiting for changes/);
  expect(state.isRaw).toBe(true);

  write(root, { 'test/a.test.js': testsOf('src/a.js', { checks: 'on.checked()', '\\x1b[2Jcalls': 'on.called()' }) });
  await shows(/last save killed 1 mutant:[^]*\uFFFD\[2Jcalls"[^]*1 survivor in src\/a\.js:[^]*Waiting for changes/);

  stdin.write('pB.js\r');
  await shows(/1 survivor in the files that match "B\.js":[^]*Waiting for changes/);

  state.rows = [];
  Object.assign(stdout, { columns: 30, rows: 10 }).emit('resize');
  await shows(/↓ more/);
  expect([state.rows.length, Math.max(...state.rows.map(widthOf)) <= 30]).toEqual([10, true]);

  stdin.write('q');
  expect(await ended).toBe(0);
  expect(state.isRaw).toBe(false);
  expect(state.written.split('\x1b[?1049l')[1]).toMatch(/^Mutation score: 60\.00%/);
});
