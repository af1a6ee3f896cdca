import fs from 'node:fs';
import * as plugin from '@faultline/json-reporter';
import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import { schema } from 'mutation-testing-report-schema';
import { expect, it } from 'vitest';
import { runReporter, sampleReport, startReporter } from '../../plugin-kit/test/report-support.js';

it('writes the whole report, which the schema accepts with our additions', async () => {
  const report = sampleReport({ notices: ['A notice.'] });
  const written = JSON.parse((await runReporter(plugin, 'json', report)).read('reports/mutation/mutation.json'));
  expect(written).toEqual(report);
  expect(addFormats(new Ajv({ strict: false })).validate(schema, written)).toBe(true);
});

it('says why it cannot write to the file that is asked for', () => {
  const run = startReporter(plugin, 'json', { jsonReporter: { fileName: 'out' } });
  fs.mkdirSync(run.pathOf('out'));
  expect(() => run.reporter.onReportReady(sampleReport())).toThrow(/Cannot write .*out: it is a folder/);
});

it("records events in order, in place of an earlier run's, and keeps other files", () => {
  const run = startReporter(plugin, 'event-recorder', { eventReporter: { baseDir: '.' } });
  for (const name of ['00007-onMutantTested.json', 'notes.json']) fs.writeFileSync(run.pathOf(name), '{}');
  run.reporter.onMutantTested({ id: 'a' });
  run.reporter.onReportReady(sampleReport());
  expect(fs.readdirSync('.').sort()).toEqual(['00000-onMutantTested.json', '00001-onReportReady.json', 'notes.json']);
  expect(run.read('00000-onMutantTested.json')).toBe('{"id":"a"}');
});
