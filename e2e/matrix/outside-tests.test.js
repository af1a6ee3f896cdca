// Wherever a framework runs the project's code, a mutant gets the plain command's verdict and changes no file.
import { expect, it } from 'vitest';
import { truthsFor, verdictsFor } from '../outside-tests.js';
import { installed } from './support.js';

const casesIn = (places, deeds = 'throw exitCode wreck') =>
  places.split(' ').flatMap((place) => deeds.split(' ').map((deed) => `${place} ${deed}`));
const SET_UP = [...casesIn('setUp test'), 'setUp skipWork'];
const GLOBAL = [...SET_UP, ...casesIn('teardown')];
const JEST = [...GLOBAL, ...casesIn('config environment environmentTeardown', 'throw wreck')];

it.each([
  ['jest', undefined, JEST],
  ['jest', { jest: '29' }, GLOBAL],
  ['vitest', undefined, [...GLOBAL, ...casesIn('environment', 'throw wreck')]],
  ['vitest', undefined, [...casesIn('config'), ...casesIn('hook closingHook', 'throw wreck')]],
  ['vitest', { vitest: '3', vite: '6' }, GLOBAL],
  ['mocha', undefined, [...GLOBAL, ...casesIn('config')]],
  ['mocha', { mocha: '12' }, GLOBAL],
  ['jasmine', undefined, [...SET_UP, ...casesIn('config')]],
  ['node-test', undefined, SET_UP],
  ['tap', undefined, SET_UP],
  ['command', undefined, SET_UP],
])('%s %j (%#)', async (runner, versions, cases) => {
  const options = versions ? { dependenciesFrom: installed(versions) } : {};
  const [verdicts, truths] = [await verdictsFor(runner, cases, options), truthsFor(runner, cases, options)];
  const wrong = cases.filter((name) => verdicts[name] !== truths[name]).map((name) => `${name}: ${verdicts[name]}`);
  expect(wrong, wrong.join(', ')).toEqual([]);
});
