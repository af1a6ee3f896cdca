// For the tests of reporters: small reports, and a reporter driven as core drives it.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { format } from 'node:util';
import { SourceText } from '@faultline/plugin-kit';
import Ajv from 'ajv';
import { afterAll, onTestFinished, vi } from 'vitest';
import { findChromium } from '../../../scripts/system-tools.js';

/** Text that would be markup, a command or a control sequence somewhere. */
export const AWKWARD = '</script><!--<script><img src=x onerror="window.broken=1"> ``` | @team \x1b[2J $& %0A';

/** The location of the first `code` in `source`. */
export function at(source, code) {
  const [text, start] = [new SourceText(source), source.indexOf(code)];
  if (start < 0) throw new Error(`The source has no ${code}`);
  return { start: text.positionOf(start), end: text.positionOf(start + code.length) };
}

/** Each mutant is `[code, replacement, status, more]`. */
export function fileOf(source, mutants) {
  return {
    language: 'javascript',
    source,
    mutants: mutants.map(([code, replacement, status, more], index) => ({
      id: `m${index}`,
      mutatorName: 'EqualityOperator',
      location: at(source, code),
      replacement,
      status,
      ...more,
    })),
  };
}

export const SOURCE = `export function isAdult(age) {
  return age >= 18;
}
export function greet(name) {
  const text = 'Hello ' + name;
  return text;
}
`;

/** One killed, one survivor and two not covered: 25%. Without `details`, it is another tool's report. */
export function sampleReport(details, files) {
  const empty = { coldFiles: [], flakyTests: [], quarantine: [], skippedFiles: [], notices: [] };
  return {
    schemaVersion: '2',
    thresholds: { high: 80, low: 60 },
    files: files ?? {
      'src/age.js': fileOf(SOURCE, [
        ['age >= 18', 'age > 18', 'Survived', { coveredBy: ['0', '1'] }],
        ['age >= 18', 'age < 18', 'Killed', { coveredBy: ['0', '1'], killedBy: ['0'] }],
        ["'Hello '", '""', 'NoCoverage', { mutatorName: 'StringLiteral' }],
        ['return text;', ';', 'NoCoverage'],
      ]),
    },
    testFiles: {
      'test/age.test.js': { tests: ['accepts 30', 'refuses 3'].map((name, id) => ({ id: `${id}`, name })) },
    },
    ...(details && {
      faultline: { version: 1, sourceDigest: 'd', trials: { warm: 2, cold: 0, controls: 1 }, ...empty, ...details },
    }),
  };
}

/** A survivor of each cause, all with `text` for their values and the name of their test, and a known one. */
export function reportWithCauses(text) {
  const report = sampleReport(
    {},
    {
      'src/age.js': fileOf(SOURCE, [
        [
          'age >= 18',
          'age > 18',
          'Survived',
          { cause: { kind: 'input', seen: [{ expression: 'age', values: ['3', text] }] } },
        ],
        [
          "'Hello ' + name",
          "'Hello ' - name",
          'Survived',
          { cause: { kind: 'assertion', testId: '1', original: text, mutant: 'NaN' } },
        ],
        ["'Hello '", '""', 'NoCoverage', { cause: { kind: 'unreached' } }],
        ['return text;', ';', 'Survived', { accepted: 'known' }],
      ]),
    },
  );
  report.testFiles['test/age.test.js'].tests[1].name = text;
  return report;
}

export function temporaryFolder() {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'faultline-reporter-')));
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Creates a reporter in a new folder, outside any CI, and collects what it logs and prints until the test ends. */
export function startReporter(module, name, config = {}, env = {}) {
  const options = { root: config.root ?? temporaryFolder(), allowConsoleColors: true, ...structuredClone(config) };
  const validate = new Ajv({ useDefaults: true }).compile({ type: 'object', ...module.faultlineOptionsSchema });
  if (!validate(options)) throw new Error(JSON.stringify(validate.errors));
  const ambient = Object.keys(process.env).filter((key) =>
    /^(GITHUB_|GITLAB_|CIRCLE|TRAVIS|STRYKER_)|_COLOR$/.test(key),
  );
  for (const key of ambient) vi.stubEnv(key, undefined);
  for (const [key, value] of Object.entries(env)) vi.stubEnv(key, value);

  const seen = { stdout: '', stderr: '', log: '' };
  const spies = ['stdout', 'stderr'].map((stream) =>
    vi.spyOn(process[stream], 'write').mockImplementation((text, done) => {
      seen[stream] += text;
      done?.();
      return true;
    }),
  );
  const folder = process.cwd();
  process.chdir(options.root);
  onTestFinished(() => {
    process.chdir(folder);
    for (const spy of spies) spy.mockRestore();
    vi.unstubAllEnvs();
  });
  const log = (level) => [level, (...values) => (seen.log += `${level} ${format(...values)}\n`)];
  const logger = Object.fromEntries(['info', 'warn', 'error'].map(log));
  const { factory } = module.faultlinePlugins.find((plugin) => plugin.name === name);
  const reporter = factory(...factory.inject.map((token) => ({ options, logger })[token]));
  const pathOf = (file) => path.join(options.root, file);
  return Object.assign(seen, { reporter, pathOf, read: (file) => fs.readFileSync(pathOf(file), 'utf8') });
}

export async function runReporter(module, name, report, config, env) {
  const run = startReporter(module, name, config, env);
  await run.reporter.onReportReady(report);
  return Object.assign(run, { failures: run.reporter.checkGates?.(report) });
}

/** Returns a function that opens a file in Chromium and lists its errors and requests; undefined without Chromium. */
export function pageOpener() {
  const executablePath = findChromium();
  if (!executablePath) return undefined;
  let browser;
  afterAll(() => browser?.close());
  return async (file, settings) => {
    browser ??= await (await import('playwright-core')).chromium.launch({ executablePath });
    const page = await browser.newPage({ offline: true, ...settings });
    onTestFinished(() => page.close());
    const problems = [];
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
    page.on('request', (request) => /^(file|data):/.test(request.url()) || problems.push(request.url()));
    await page.goto(pathToFileURL(file).href);
    return { page, problems };
  };
}
