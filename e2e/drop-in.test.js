import { verdictsOf } from '@faultline/test-helpers';
import { expect, it } from 'vitest';
import { project } from './support.js';

/** Written as StrykerJS's own API has it. */
const THEIR_PLUGINS = `
  import fs from 'node:fs';
  import { commonTokens, declareClassPlugin, declareFactoryPlugin, PluginKind, tokens } from '@stryker-mutator/api/plugin';
  import { CheckStatus } from '@stryker-mutator/api/check';

  class Tally {
    static inject = tokens(commonTokens.options, commonTokens.logger);
    tested = 0;
    constructor(options, log) { Object.assign(this, { options, log }); }
    onMutationTestingPlanReady({ mutantPlans }) { this.planned = mutantPlans.length; }
    onMutantTested() { this.tested++; }
    onMutationTestReportReady(report, { systemUnderTestMetrics: { metrics } }) {
      fs.writeFileSync(this.options.tallyFile, [this.planned, this.tested, metrics.totalMutants, metrics.killed].join());
    }
  }
  const picky = () => ({
    async init() {},
    async check([{ id, fileName, location: { start } }]) {
      const isRefused = fs.readFileSync(fileName, 'utf8').split('\\n')[start.line].startsWith('true', start.column);
      return { [id]: isRefused ? { status: CheckStatus.CompileError, reason: 'No.' } : { status: CheckStatus.Passed } };
    },
  });
  export const strykerPlugins = [
    declareClassPlugin(PluginKind.Reporter, 'tally', Tally),
    declareFactoryPlugin(PluginKind.Checker, 'picky', picky),
  ];`;

it('runs a project that is set up for StrykerJS, with an ignorer from npm and its own reporter and checker', async () => {
  const user = project({
    'src/sum.js': 'export const sum = (a, b) => a + b;\nconsole.log("loaded");\nexport const flag = true;\n',
    'spec/sum.js': `import assert from 'node:assert';
      import { sum } from '../src/sum.js';
      it('adds', () => assert.equal(sum(1, 2), 3));
      it('knows its worker', () => assert.match(process.env.STRYKER_MUTATOR_WORKER, /^\\d+$/));`,
    'plugins.js': THEIR_PLUGINS,
    'stryker.config.mjs': `export default ${JSON.stringify({
      _comment: 'Made by stryker init.',
      packageManager: 'npm',
      plugins: ['@stryker-mutator/*', '@sgohlke/stryker-log-ignorer', './plugins.js'],
      testRunner: 'mocha',
      mochaOptions: { spec: ['spec/*.js'] },
      ignorers: ['log-ignore'],
      checkers: ['picky'],
      reporters: ['dots', 'json', 'tally'],
      tallyFile: 'tally.txt',
    })}`,
  });
  const { code, stderr } = await user.cli('run');

  expect(code, stderr).toBe(0);
  const verdicts = verdictsOf(user.report());
  expect(verdicts).toMatchObject({ '1:30 a - b': 'Killed', '2:13 ""': 'Ignored', '3:21 false': 'CompileError' });
  const count = Object.keys(verdicts).length;
  expect(user.read('tally.txt')).toBe([count, count, count, 2].join());
  expect(stderr).toContain('"packageManager" is not needed');
});
