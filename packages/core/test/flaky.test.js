import { describe, expect, it, vi } from 'vitest';
import { faultline } from './command-support.js';
import { PAIR, testsOf, tinyProject } from './tiny-project.js';

vi.mock('../src/workers/worker-process.js', () => import('./local-process.js'));

/** True in all runs but every third. */
const MOSTLY = '(tiny.kept.runs = (tiny.kept.runs ?? 0) + 1) % 3 > 0';
const hunt = (tests, config) =>
  faultline(
    ...['flaky', '--runs', '3', '--seed', '1', '--root'],
    tinyProject({ 'src/a.js': PAIR['src/a.js'], 'test/a.test.js': testsOf('src/a.js', tests) }, config),
  );

describe('flaky', () => {
  it('finds none among steady and skipped tests', async () => {
    expect(await hunt({ passes: 'true', skips: "'skip'" })).toMatchObject({
      code: 0,
      stdout:
        'Running the tests 3 times in their own order, and as often shuffled with --seed 1.\n\nNo flaky test among 1.\n',
    });
  });

  it('tells chance from order, and lists what always fails', async () => {
    const { code, stdout } = await hunt({
      sets: 'void (tiny.shared.a = true)',
      needs: 'tiny.shared.a === true',
      varies: MOSTLY,
      never: 'false',
    });
    expect(code).toBe(1);
    expect(stdout.trim().split('\n\n').slice(1)).toEqual([
      expect.stringMatching(
        /^test\/a\.test\.js › needs\n {2}Failed [123] of 6 times \(\d+%\): needs failed\n {2}Order is the cause: it fails with --runs 1 --seed [123]\.$/,
      ),
      'test/a.test.js › varies\n  Failed 2 of 6 times (33%): varies failed\n  Order is not the cause.',
      'These fail in every run:\n  test/a.test.js › never\n    never failed',
      '2 flaky tests among 4.',
    ]);
  });

  it.each([
    ['tiny.request.shuffleSeed !== undefined', "Order is the cause: it fails in the suite's own order."],
    ['(tiny.kept.runs = (tiny.kept.runs ?? 0) + 1) !== 2', 'Order is not the cause.'],
    [
      `${MOSTLY} || void (tiny.amend.overrun = 'idle')`,
      '(outside any test)\n  Failed 2 of 6 times (33%): A test waits for',
    ],
  ])('explains %s', async (body, text) => {
    expect((await hunt({ one: body })).stdout).toContain(text);
  });

  it('passes with what is in quarantine, and fails on tests that never pass', async () => {
    const quarantine = ['varies', 'never'].map((test) => ({ test, reason: 'Known' }));
    const known = await hunt({ varies: MOSTLY, never: 'false' }, { quarantine });
    expect([known.code, known.stdout]).toEqual([
      0,
      expect.stringMatching(/varies \(in quarantine\)[^]*No flaky test among 2/),
    ]);
    expect(await hunt({ never: 'false' })).toMatchObject({
      code: 3,
      message: 'These fail in every run. Mend them first:\n  test/a.test.js › never\n    never failed',
    });
  });
});
