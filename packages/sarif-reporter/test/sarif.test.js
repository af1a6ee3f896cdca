import { createRequire } from 'node:module';
import * as plugin from '@faultline/sarif-reporter';
import { expect, it } from 'vitest';
import {
  AWKWARD,
  fileOf,
  reportWithCauses,
  runReporter,
  sampleReport,
  SOURCE,
} from '../../plugin-kit/test/report-support.js';

// That package's own Ajv, since the schema's patterns are not valid for later ones.
const require = createRequire(createRequire(import.meta.url).resolve('@microsoft/jest-sarif'));
const { $schema: _draft, ...schema } = require('./schemas/sarif-2.1.0-rtm.5.json');
const validate = new (require('ajv'))({ schemaId: 'auto', format: 'full' }).compile(schema);

async function runOf(report, sarifReporter = {}) {
  const { read } = await runReporter(plugin, 'sarif', report, { sarifReporter });
  const log = JSON.parse(read('reports/mutation/mutation.sarif'));
  validate(log);
  expect(validate.errors).toBeNull();
  return log.runs[0];
}

it('gives a result for each mutant that no test notices', async () => {
  const { results, tool } = await runOf(sampleReport());
  expect(results.map(({ ruleIndex, ruleId, level }) => [tool.driver.rules[ruleIndex].id, ruleId, level])).toEqual([
    ['EqualityOperator', 'EqualityOperator', 'warning'],
    ['StringLiteral', 'StringLiteral', 'note'],
    ['EqualityOperator', 'EqualityOperator', 'note'],
  ]);
  expect(results[0].message.text).toBe(
    'No test fails when `age >= 18` becomes `age > 18`. It got past 2 tests. (Mutant m0)',
  );
  expect(results[0].locations[0].physicalLocation).toMatchObject({
    artifactLocation: { uri: 'src/age.js' },
    region: { startLine: 2, startColumn: 10, endLine: 2, endColumn: 19 },
  });
});

it('takes the levels from the options', async () => {
  const { results } = await runOf(sampleReport(), { level: 'error', noCoverageLevel: 'off' });
  expect(results.map(({ level }) => level)).toEqual(['error']);
});

it.each(['faultlineMutant/v1', 'primaryLocationLineHash'])(
  'keeps %s when the code moves, and gives each mutant its own',
  async (name) => {
    const mutants = ['age > 18', 'true'].map((replacement) => ['age >= 18', replacement, 'Survived']);
    const printsOf = async (source) => {
      const { results } = await runOf(
        sampleReport({}, { 'a.js': fileOf(source, mutants), 'b.js': fileOf(source, mutants) }),
      );
      return results.map((result) => result.partialFingerprints[name]);
    };
    const before = await printsOf(SOURCE);
    expect(await printsOf(`// A new line\n${SOURCE}`)).toEqual(before);
    expect(new Set(before).size).toBe(4);
  },
);

it('stays valid with awkward names and code, and marks a run that was cut short', async () => {
  const files = { [`app/[id]/é ${AWKWARD}`]: fileOf('x', [['x', '{0}[a](1)', 'Survived']]) };
  const { results, invocations } = await runOf(sampleReport({ interrupted: true }, files));
  expect(results[0].locations[0].physicalLocation.artifactLocation.uri).toMatch(/^app\/%5Bid%5D\/%C3%A9%20/);
  expect(results[0].message.text).toContain('{{0}}\\[a\\](1)');
  expect(invocations[0].executionSuccessful).toBe(false);
});

it('lists no more results than GitHub keeps, survivors first, and says so', async () => {
  const mutants = [...Array(5000).fill(['x', 'y', 'NoCoverage']), ['x', 'z', 'Survived']];
  const { results, invocations } = await runOf(sampleReport({}, { 'a.js': fileOf('x', mutants) }));
  expect([results.length, results[0].properties.status]).toEqual([5000, 'Survived']);
  expect(invocations[0].toolExecutionNotifications.at(-1).message.text).toBe('Only 5000 of 5001 results are listed.');
});

it('says why each mutant survived, and suppresses a known one', async () => {
  const { results } = await runOf(reportWithCauses('[a]{0}'));
  expect(results.map(({ properties, suppressions }) => [properties.cause, suppressions?.[0].kind])).toEqual([
    ['input', undefined],
    ['assertion', undefined],
    [undefined, 'external'],
    ['unreached', undefined],
  ]);
  expect(results[0].message.text).toContain('`age` was 3 and \\[a\\]{{0}}, never 18.');
});
