// Drives the real rules, schedule and driver through a large project in which all that can go wrong does.
import { describe, expect, it, onTestFinished } from 'vitest';
import { POLICY } from '../src/engine/policy.js';
import { Ending, judged } from './in-process.js';

const [MUTANTS, FILES, TESTS] = [1200, 10, 8];
const NAMES = Array.from({ length: MUTANTS }, (_, index) => `m${index}`);
const SEEDS = Array.from({ length: Number(process.env.FAULTLINE_PROGRAMS ?? 1) }, (_, index) => index + 1);
/** What a test does when it comes upon a mutant, each as often as it is listed. */
const DEEDS = Object.entries({
  calls: 120,
  checks: 50,
  stalls: 6,
  crashes: 2,
  spoils: 2,
  litters: 2,
  spends: 2,
}).flatMap(([deed, count]) => Array(count).fill(deed));

function randomFrom(seed) {
  let state = Math.imul(seed, 0x9e3779b9);
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), state | 1);
    return ((mixed ^ (mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61))) >>> 0) / 2 ** 32;
  };
}

function projectOf(seed) {
  const random = randomFrom(seed);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const tests = Array.from({ length: FILES * TESTS }, () => ({
    ms: pick([1, 5, 20, 300]),
    flakiness: 0,
    deeds: new Map(),
  }));
  for (const flakiness of [0.05, 0.1, 0.2, 0.3]) pick(tests).flakiness = flakiness;
  const truth = {};
  for (const name of NAMES) {
    for (let count = pick([0, 1, 1, 2, 3, 6]); count > 0; count--) {
      const [{ deeds }, deed] = [pick(tests), pick(DEEDS)];
      // Two mutants in a row that leave the same litter are a limit that docs/verdicts.md tells of.
      if (deed !== 'litters' || ![...deeds.values()].includes(deed)) deeds.set(name, deed);
    }
    const deeds = tests.flatMap((test) => test.deeds.get(name) ?? []);
    const has = (...kinds) => deeds.some((deed) => kinds.includes(deed));
    truth[name] = has('checks', 'crashes')
      ? 'Killed'
      : has('stalls')
        ? 'Timeout'
        : deeds[0]
          ? 'Survived'
          : 'NoCoverage';
  }
  return { tests, truth };
}

/** `luck` seeds what happens by chance. The disk is full once `diskLasts` tests have run. */
function run({ tests }, { luck, diskLasts = Infinity, isControlBlind, ...settings }) {
  const random = randomFrom(1000 + luck);
  const crash = () => new Ending({ failures: [{ message: 'It died.' }], exit: { code: null } });
  const testOf =
    ({ ms, flakiness, deeds, names = [...deeds.keys()] }) =>
    (on, { kept, shared, amend, spend, stall, isMutated }) => {
      spend(ms);
      const deed = deeds.get(names.filter((name) => !on[name]())[0]);
      // One leftover fails every later trial of its process. Litter fails its test's next run, which clears it away.
      const hasLitter = (kept.litter ??= new Set()).delete(deeds);
      const isSpoilt = (hasLitter || (kept.isSpoilt && !shared.isCulprit)) && (isMutated || !isControlBlind);
      if (deed === 'litters') kept.litter.add(deeds);
      if (deed === 'spoils') kept.isSpoilt = shared.isCulprit = true;
      if (deed === 'spends') kept.isSpoilt = shared.isCulprit = amend.spent = true;
      if (deed === 'crashes' || random() < 0.0003) throw crash();
      if (deed === 'stalls' || (isMutated && random() < 0.0003)) return stall();
      return deed !== 'checks' && !isSpoilt && random() >= flakiness && diskLasts-- > 0;
    };
  const files = Array.from({ length: FILES }, (_, file) => [
    `f${file}`,
    { ...tests.slice(file * TESTS, (file + 1) * TESTS).map(testOf) },
  ]);
  return judged(NAMES, Object.fromEntries(files), { openingMs: 400, workers: 2, ...settings });
}

const wrongIn = (verdicts, { truth }) =>
  Object.entries(verdicts).flatMap(([name, status]) =>
    status === truth[name] ? [] : `${name}: ${status}, not ${truth[name]}`,
  );

describe.each(SEEDS)('with flaky tests, deaths, stalls and leaks, seed %i', (seed) => {
  const project = projectOf(seed);

  it.each([1, 2, 7])('gives every true verdict with %i workers', async (workers) => {
    const { verdicts, flakyTests } = await run(project, { luck: seed + workers, workers });
    expect([Object.keys(verdicts).length, wrongIn(verdicts, project)]).toEqual([MUTANTS, []]);
    const flaky = project.tests.flatMap(({ flakiness }, at) =>
      flakiness ? `f${Math.floor(at / TESTS)} ${at % TESTS}` : [],
    );
    const named = flakyTests.flatMap(({ file, name }) => (name.startsWith('(') ? [] : `${file} ${name}`));
    expect(flaky).toEqual(expect.arrayContaining(named));
    expect(named.length).toBeGreaterThan(0);
  });

  it('gives the same in any order', async () => {
    const random = randomFrom(seed);
    const choose = (all) =>
      all
        .map((one) => [random(), one])
        .sort(([a], [b]) => a - b)
        .map(([, one]) => one);
    expect(wrongIn((await run(project, { luck: seed, choose })).verdicts, project)).toEqual([]);
  });

  it.each([0, 1, 2])('gives the same in shard %i of three', async (shard) => {
    const choose = (all) => all.slice((shard * MUTANTS) / 3, ((shard + 1) * MUTANTS) / 3);
    expect(wrongIn((await run(project, { luck: seed + shard, choose })).verdicts, project)).toEqual([]);
  });

  it('stops when the disk fills, and has given no false verdict by then', async () => {
    const byId = new Map();
    await expect(run(project, { luck: seed, diskLasts: 12_000, byId })).rejects.toThrow('now fail every time');
    const verdicts = Object.fromEntries(
      [...byId.values()].flatMap(({ name, status }) => (name ? [[name, status]] : [])),
    );
    expect(wrongIn(verdicts, project)).toEqual([]);
    expect(Object.keys(verdicts).length).toBeGreaterThan(100);
  });
});

describe('the simulation finds false verdicts', () => {
  const project = projectOf(1);

  it.each([
    ['when a kill need not repeat', { steady: 1, unsteady: 1 }],
    ['when a flaky test is trusted as any other', { unsteady: 2, flaky: 2 }],
  ])('%s', async (_, weaker) => {
    const usual = { ...POLICY.failuresToKill };
    onTestFinished(() => void Object.assign(POLICY.failuresToKill, usual));
    Object.assign(POLICY.failuresToKill, weaker);
    expect(wrongIn((await run(project, { luck: 1 })).verdicts, project)).not.toEqual([]);
  });

  it('when controls see nothing of what a mutant has left', async () => {
    expect(wrongIn((await run(project, { luck: 1, isControlBlind: true })).verdicts, project)).not.toEqual([]);
  });
});
