// What must hold for every supported Jasmine, besides the conformance suite.
import { runInline } from '@faultline/test-helpers';
import { expect, it } from 'vitest';
import { onlySwitches, statusByName, switches } from '../../../e2e/switches.js';

const config = { ...onlySwitches, testRunner: 'jasmine' };
const passing = "it('passes', () => expect(require('../switches.cjs').a()).toBeTrue());";

/** Early releases of Jasmine 5 read `jasmine.mjs` only when they are told to. */
export function jasmineFacts(options, { findsMjs = true } = {}) {
  const run = (files, more) =>
    runInline({ 'package.json': {}, 'switches.cjs': switches(['a']), ...files }, { ...config, ...more }, options);

  it('gives the verdicts of a plain run, warm, with helpers, requires, spies, the clock and a global set-up', async () => {
    const expected = {
      helper: 'Killed',
      required: 'Killed',
      globalSetup: 'Killed',
      afterAll: 'Killed',
      spy: 'Killed',
      clock: 'Killed',
      focus: 'Killed',
      noExpectation: 'Killed',
      dependencyHook: 'Killed',
      earlyRejection: 'Killed',
      neverDone: 'Timeout',
      lastRejection: 'Survived',
      skipped: 'NoCoverage',
    };
    const report = await run({
      'switches.cjs': switches(Object.keys(expected)),
      'package.json': findsMjs ? {} : { scripts: { test: 'jasmine --config=spec/support/jasmine.mjs' } },
      'spec/support/jasmine.mjs': `
        import on from '../../switches.cjs';
        export default {
          spec_dir: 'spec', spec_files: ['*.spec.?(m)js'], helpers: ['helpers/*.js'], requires: ['./first.js'],
          env: { failSpecWithNoExpectations: true, random: false },
          globalSetup() { process.env.SET_UP = on.globalSetup(); },
        };`,
      'first.js': "globalThis.required = require('./switches.cjs').required();",
      'spec/node_modules/tidy/index.js': 'afterEach(() => { if (globalThis.untidy) fail("untidy"); });',
      'spec/helpers/all.js': `
        require('tidy');
        globalThis.on = require('../../switches.cjs');
        beforeEach(function () { this.helped = on.helper(); });`,
      'spec/a.spec.js': `
        describe('set-up', () => {
          afterAll(() => expect(on.afterAll()).toBeTrue());
          it('is done', function () { expect([this.helped, required, process.env.SET_UP]).toEqual([true, true, 'true']); });
          it('has the default time limit', () => { expect(jasmine.DEFAULT_TIMEOUT_INTERVAL++).toBe(5000); });
          it('expects', () => { if (on.noExpectation()) expect(1).toBe(1); });
          it('tidies', () => { expect(globalThis.untidy = !on.dependencyHook()).toBeDefined(); });
          it('rejects', (done) => { if (!on.earlyRejection()) Promise.reject(new Error()); expect(1).toBe(1); setTimeout(done); });
          it('ends', (done) => { expect(1).toBe(1); if (on.neverDone()) setImmediate(done); });
          (on.focus() ? it : fit)('is not focused', () => expect(1).toBe(1));
          xit('is skipped', () => on.skipped());
        });`,
      'spec/b.spec.mjs': `
        it('spies', () => { spyOn(on, 'spy').and.callThrough(); expect(on.spy()).toBeTrue(); expect(on.spy).toHaveBeenCalledTimes(1); });
        it('ticks', () => jasmine.clock().withMock(() => {
          let rang; setTimeout(() => (rang = on.clock()), 60_000); jasmine.clock().tick(60_000); expect(rang).toBeTrue();
        }));
        it('is last', () => { if (!on.lastRejection()) Promise.reject(new Error()); expect(1).toBe(1); });`,
    });
    expect(statusByName(report)).toEqual(expected);
    expect(report.faultline.coldFiles).toEqual([]);
  });

  it("takes the config, helpers, filter and files from the test script's arguments", async () => {
    const report = await run({
      'package.json': { scripts: { test: 'jasmine --config=j.json --helper=h.js --filter=passes unit/a.js MODE=x' } },
      'j.json': { spec_files: ['broken.js'], requires: ['./first.js'] },
      'broken.js': 'throw new Error();',
      'first.js': 'globalThis.first = process.env.MODE;',
      'h.js': "beforeAll(() => expect(first).toBe('x'));",
      'unit/a.js': `${passing} it('is filtered out', () => fail());`,
    });
    expect(statusByName(report)).toEqual({ a: 'Killed' });
  });

  it('stops at a focused spec, which fails a plain run', async () => {
    const files = { 'j.json': { spec_files: ['unit/*.js'] }, 'unit/a.js': `f${passing}` };
    await expect(run(files, { jasmineConfigFile: 'j.json' })).rejects.toMatchObject({
      exitCode: 3,
      message: expect.stringContaining('fit() or fdescribe()'),
    });
  });

  it.each([
    ['missing', {}, /Cannot find Jasmine's config file j\.json/],
    ['broken', { 'j.json': '{' }, /Jasmine cannot read its config, j\.json/],
  ])('names a config file that is %s', async (_, files, message) => {
    await expect(run(files, { jasmineConfigFile: 'j.json' })).rejects.toMatchObject({
      exitCode: 2,
      message: expect.stringMatching(message),
    });
  });
}
