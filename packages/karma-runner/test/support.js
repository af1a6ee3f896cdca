// Karma projects for tests. The version matrix uses them too.
import { runnerConformance } from '@faultline/test-helpers';
import { it } from 'vitest';
import { findChromium } from '../../../scripts/system-tools.js';

const chromium = findChromium();
if (chromium) process.env.CHROME_BIN = chromium;

export const inChromium = it.skipIf(!chromium);

export function karmaConfig(settings) {
  const all = { browsers: ['ChromeHeadless'], ...settings };
  return { 'karma.conf.cjs': `module.exports = (config) => config.set(${JSON.stringify(all)});\n` };
}

export const BROWSER_ASSERT = `
const check = (holds, ...values) => { if (!holds) throw new Error('Not as expected: ' + values.join(', ')); };
export default {
  ok: (value) => check(value, value),
  equal: (actual, expected) => check(actual == expected, actual, expected),
  deepEqual: (actual, expected) => check(JSON.stringify(actual) === JSON.stringify(expected), actual, expected),
};`;

/** The tests are native ES modules. */
export function karmaConformance(framework, dependenciesFrom) {
  const files = [
    { pattern: 'test/*.test.js', type: 'module' },
    { pattern: '{src,support}/*.js', included: false },
  ];
  runnerConformance(inChromium, {
    config: { testRunner: 'karma', concurrency: 1 },
    files: { ...karmaConfig({ frameworks: [framework], files }), 'support/assert.js': BROWSER_ASSERT },
    adaptTest: (text) => text.replace("'node:assert'", "'../support/assert.js'"),
    inBrowser: true,
    dependenciesFrom,
  });
}
