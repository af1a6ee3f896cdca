// The rules about verdicts, one at a time: from a mutant's records to its verdict, or to the trial that is wanted.
import { expect, it } from 'vitest';
import { decide } from '../src/engine/decide.js';
import { NO_FACTS } from '../src/engine/facts.js';
import { singleTest, wholeUnit } from '../src/engine/selection.js';
import { routeOf, unitOf } from './units.js';

const suite = { index: 0, runner: 'tiny', capabilities: { cleanExitPasses: true } };
const [unit, other] = ['a', 'b'].map((name) => unitOf(name, { tests: [{}, {}] }, { suite }));
const cold = { coldReason: { kind: 'endsProcess' } };
const alone = { selection: singleTest(unit.tests[1], unit) };

const passed = (more) => ({
  ...{ purpose: 'mutant', unit, selection: wholeUnit(unit), patience: 'first', ending: 'reset' },
  ...{ failures: [], ranUpTo: Infinity, testsRun: 2, hit: true, hadCompany: false, ...more },
});
const failed = (more) => passed({ failures: [{ testId: 't1', message: 'no' }], ranUpTo: 1, ...more });
const died = (more) => passed({ ending: 'died', failures: [{ testId: '', message: 'gone' }], ranUpTo: 0, ...more });
const hung = (overrun, more) => passed({ hang: { overrun, testId: 't0' }, ranUpTo: 0, ...more });
const control = (more) => passed({ purpose: 'control', hit: false, ...more });
const failedControl = (more) => failed({ purpose: 'control', ranUpTo: Infinity, ...more });
const times = (count, record) => Array(count).fill(record);

function outcomeOf(records, { route, others = [], ...facts } = {}) {
  const routes = [routeOf(unit, route), ...others.map((one) => routeOf(one))];
  const rules = { wantsAllKillers: false };
  const { verdict, wanted } = decide(routes, new Map([[unit, records]]), () => ({ ...NO_FACTS, ...facts }), rules);
  const words = (trial) => [
    trial.unit.name,
    trial.purpose,
    trial.coldReason?.kind,
    trial.purpose === 'mutant' && trial.patience !== 'first' && trial.patience,
    trial.atOnce && 'at once',
  ];
  return verdict?.status ?? wanted.map((trial) => words(trial).filter(Boolean).join(' ')).join();
}

const standing = { standsAlone: new Map([['t1', true]]) };
const unsteady = { unsteady: new Set(['t1']) };

it.each([
  ['a mutant survives a full run that passes', [passed()], 'Survived'],
  ['but not a run of fewer tests', [passed(alone)], 'a mutant'],
  ['nor one with a kept package', [passed({ keepsPackages: true })], 'a mutant'],
  ['nor one that did not reach it', [passed({ hit: false })], 'a mutant notReached'],
  ['nor one that has lost tests', [passed({ testsRun: 1 })], 'a mutant otherTests'],
  ['nor one whose timers were reordered', [passed({ timersReordered: true })], 'a mutant'],
  ['one failure is repeated', [failed()], 'a mutant'],
  ['two want a control', [failed(), failed()], 'a control'],
  ['and then kill', [failed(), failed(), control()], 'Killed'],
  ['a control before the last failure is no use', [failed(), control(), failed()], 'a control at once'],
  ['a control that was lost makes them void', [failed(), failed(), control({ ending: 'lost' })], 'a mutant'],
  [
    'after one that failed, the next comes at once',
    [failed(), failed(), failedControl(), failed(), failed()],
    'a control at once',
  ],
  ['after two, trials are cold', times(2, [failed(), failed(), failedControl()]).flat(), 'a mutant failsControls'],
  ['a failure that does not repeat is settled cold', [failed(), passed()], 'a mutant notRepeated'],
  ['a test that stands alone kills alone', [failed(alone), failed(alone), control()], 'Killed', standing],
  ['one that does not, does not', [failed(alone), failed(alone)], 'a mutant'],
  [
    'nor any, for a mutant that acts as files load',
    [failed(alone), failed(alone)],
    'a mutant',
    { ...standing, route: { isStatic: true } },
  ],
  ['a kept package gives one of the failures', [failed({ keepsPackages: true }), failed(), control()], 'Killed'],
  ['but not both', times(2, failed({ keepsPackages: true })), 'a mutant'],
  ['an unsteady test must fail five times', times(4, failed()), 'a mutant', unsteady],
  ['and then pass at once', [...times(5, failed()), control({ isAtOnce: true })], 'Killed', unsteady],
  ['one pass excuses it', [...times(4, failed()), passed()], 'Survived', unsteady],
  ['a death is settled cold', [died()], 'a mutant endsProcess'],
  ['where it must come twice', [died(), died(cold)], 'a mutant endsProcess'],
  ['to kill', [died(), died(cold), died(cold), control(cold)], 'Killed'],
  ['a death by chance kills nothing', [died(), died(cold), passed(cold)], 'Survived'],
  ['an exit with 0 passes', [died({ ending: 'exited' }), died({ ending: 'exited', ...cold })], 'Survived'],
  ['a runaway gets the whole budget', [hung('steps')], 'a mutant patient'],
  ['but only when no other unit kills it', [hung('steps')], 'b mutant', { others: [other] }],
  ['and is then a Timeout', [hung('steps'), hung('steps', { patience: 'patient' }), control()], 'Timeout'],
  ['unless it ends', [hung('steps'), passed({ patience: 'patient' })], 'Survived'],
  ['slow code gets ample time', [hung('cpu')], 'a mutant ample'],
  ['a build that fails is a CompileError', [passed({ ending: 'buildFailed' })], 'CompileError'],
])('%s', (_, records, expected, settings) => expect(outcomeOf(records, settings)).toBe(expected));
