import * as plugin from '@faultline/progress-reporter';
import { afterEach, beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import { startReporter } from '../../plugin-kit/test/report-support.js';

const plan = { mutants: [10, 10, 20, 0].map((expectedMs, id) => ({ mutant: { id: `${id}` }, expectedMs })) };

function start(name, terminal = { isTTY: false }) {
  const { isTTY, columns } = process.stderr;
  Object.assign(process.stderr, terminal);
  onTestFinished(() => Object.assign(process.stderr, { isTTY, columns }));
  const run = startReporter(plugin, name, {}, { NO_COLOR: '1', TERM: 'xterm' });
  run.reporter.onPlanReady?.(plan);
  return Object.assign(run, { verdict: (id, status) => run.reporter.onMutantTested({ id: `${id}`, status }) });
}

beforeEach(() => vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'performance'] }));
afterEach(() => vi.useRealTimers());

it('writes plain lines off a terminal, weighs the time left by work, and counts a revised verdict once', () => {
  const run = start('progress');
  run.verdict(3, 'NoCoverage');
  run.verdict(0, 'Killed');
  run.verdict(0, 'Survived');
  vi.advanceTimersByTime(10_000);
  run.verdict(1, 'Timeout');
  run.verdict(2, 'Killed');
  run.reporter.wrapUp();
  vi.advanceTimersByTime(60_000);
  expect(run.stderr).toBe(`Testing: 0% 0/4 mutants, 0 survived, 0s elapsed
Testing: 25% 2/4 mutants, about 30s left, 1 survived, 10s elapsed
Testing: 100% 4/4 mutants, 1 survived, 1 timed out, 10s elapsed
`);
});

it('draws a bar that fits the terminal, and gives way to other output', () => {
  const run = start('progress', { isTTY: true, columns: 41 });
  run.verdict(2, 'Killed');
  vi.advanceTimersByTime(2000);
  expect(run.stderr.split('\r\x1b[K').at(-1)).toBe('████░░░░ 50% 1/4 mutants, about 2s left,');
  process.stderr.write('a warning\n');
  expect(run.stderr.split('\r\x1b[K').at(-1)).toBe('a warning\n');
  const { write } = process.stdout;
  vi.advanceTimersByTime(200);
  run.reporter.wrapUp();
  expect(run.stderr.endsWith('\r\x1b[K')).toBe(true);
  expect(process.stdout.write).toBe(write);
});

it('only appends with progress-append-only, even on a terminal', () => {
  const run = start('progress-append-only', { isTTY: true });
  run.reporter.wrapUp();
  expect(run.stderr).toMatch(/^(Testing: .*\n)+$/);
});

it('writes a mark for each trial with dots', () => {
  const run = start('dots');
  ['Killed', 'Survived', 'NoCoverage', 'Timeout', 'RuntimeError'].forEach((status, id) => run.verdict(id, status));
  run.reporter.onReportReady();
  run.reporter.wrapUp();
  expect(run.stderr).toBe('.STE\n');
});

it('does not take the time of a few light mutants for that of heavy ones, whose tests mostly end early', () => {
  const run = startReporter(plugin, 'progress-append-only', {}, { NO_COLOR: '1' });
  const mutants = Array.from({ length: 100 }, (_, id) => ({ mutant: { id: `${id}` }, expectedMs: id < 10 ? 1 : 5000 }));
  run.reporter.onPlanReady({ mutants });
  for (let id = 0; id < 10; id++) run.reporter.onMutantTested({ id: `${id}`, status: 'Killed' });
  vi.advanceTimersByTime(10_000);
  run.reporter.wrapUp();
  expect(run.stderr).toContain('10/100 mutants, about 2m 20s left');
});

it("goes by the engine's forecast once there is one, and counts down during a long trial", () => {
  const run = start('progress-append-only');
  [0, 1, 3].forEach((id) => run.verdict(id, 'Killed'));
  vi.advanceTimersByTime(10_000);
  run.reporter.onProgress({ share: 0.125 });
  vi.advanceTimersByTime(50_000);
  run.reporter.wrapUp();
  expect(run.stderr).toContain('25% 3/4 mutants, about 1m 0s left, 0 survived, 20s elapsed');
  expect(run.stderr).toContain('56% 3/4 mutants, about 47s left, 0 survived, 1m 0s elapsed');
});
