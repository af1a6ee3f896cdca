// What every runner must get right, as whole runs on small projects.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import type { FaultlineConfig, Report } from '@faultline/api';
import { type InlineFiles, type ProjectOptions, runInline } from './project.js';
import { verdictsOf } from './verdicts.js';

const TRAPS = new URL('../fixtures/traps/', import.meta.url);
const NEED_NODE = ['child-process', 'environment', 'file-cache', 'node-state', 'worker-thread'];

export interface ConformanceOptions extends ProjectOptions {
  /** Names the runner, and makes it run `test/*.test.js`. */
  config: FaultlineConfig;
  /** More files for each project, such as the framework's config. */
  files?: InlineFiles;
  /**
   * Rewrites a test file for the framework. Test files are ES modules that import `node:assert` and use the globals
   * `describe`, `it`, `beforeAll` or `before`, and `afterAll` or `after`. Files that it returns take the test file's place.
   */
  adaptTest?(text: string, name: string): string | Record<string, string>;
  /** The tests run where Node's other modules and `process` are missing. */
  inBrowser?: boolean;
  /** The runner tells only which files reach and kill a mutant, not which tests. */
  wholeFiles?: boolean;
}

/** The files, by name and text, that stand for one of the suite's. */
export function adaptedFiles({ adaptTest }: ConformanceOptions, name: string, text: string): [string, string][] {
  const made = name.startsWith('test/') ? (adaptTest?.(text, name) ?? text) : text;
  return Object.entries(typeof made === 'string' ? { [name]: made } : made);
}

/** Declares the suite's tests through `it`, that of any test framework. Each may take a minute or more. */
export function runnerConformance(
  it: (name: string, test: () => Promise<void>) => unknown,
  options: ConformanceOptions,
): void {
  const run = (files: Record<string, string>, config?: FaultlineConfig): Promise<Report> => {
    const adapted = Object.entries(files).flatMap(([name, text]) => adaptedFiles(options, name, text));
    return runInline(
      { ...Object.fromEntries(adapted), ...options.files },
      { mutate: ['src/*.js'], ...options.config, ...config },
      options,
    );
  };
  const sumProject = (tests: string): Record<string, string> => ({
    'src/sum.js': 'export const sum = (a, b) => a + b;\nexport const unused = () => 1;\n',
    'test/sum.test.js': `import assert from 'node:assert';\nimport { sum } from '../src/sum.js';\n${tests}\n`,
  });

  it('falls into none of the verdict traps', async () => {
    const isFit = (name: string): boolean => !(options.inBrowser && NEED_NODE.some((trap) => name.includes(trap)));
    const names = ['src', 'test']
      .flatMap((folder) => fs.readdirSync(new URL(folder, TRAPS)).map((name) => `${folder}/${name}`))
      .filter(isFit);
    const report = await run(
      Object.fromEntries(names.map((name) => [name, fs.readFileSync(new URL(name, TRAPS), 'utf8')])),
    );
    const verdicts = Object.entries(verdictsOf(report));
    const undetected = JSON.parse(fs.readFileSync(new URL('undetected.json', TRAPS), 'utf8')) as string[];
    const having = (...statuses: string[]): string[] =>
      verdicts.filter(([, status]) => statuses.includes(status)).map(([mutant]) => mutant);
    assert.deepEqual(having('Survived', 'NoCoverage').sort(), undetected.filter(isFit).sort());
    assert.deepEqual(having('RuntimeError', 'CompileError', 'Pending', 'Ignored'), []);
    assert.deepEqual(Object.keys(report.files).sort(), names.filter((name) => name.startsWith('src/')).sort());
  });

  it('names the tests that fail with no mutant', async () => {
    const failing = run(sumProject("it('adds wrongly', () => assert.equal(sum(1, 1), 3));"));
    await assert.rejects(failing, { name: 'FaultlineError', exitCode: 3, message: /adds wrongly/ });
  });

  if (options.wholeFiles) return;
  it('tells which tests reach a mutant, and every one that kills it', async () => {
    const tests = `
      it('idles', () => assert.ok(sum));
      it('adds', () => assert.equal(sum(1, 2), 3));
      it('adds nothing', () => assert.equal(sum(1, 0), 1));
      describe('negatives', () => { it('add too', () => assert.equal(sum(-1, -2), -3)); });`;
    const report = await run(sumProject(tests), { disableBail: true });
    const names = new Map(
      Object.entries(report.testFiles!)
        .flatMap(([file, { tests }]) => (file.startsWith('test/sum.test.') ? tests : []))
        .map(({ id, name }) => [id, name.replace(/ [>›] /, ' ')]),
    );
    const { coveredBy, killedBy } = report.files['src/sum.js']!.mutants.find(
      ({ replacement }) => replacement === 'a - b',
    )!;
    assert.deepEqual(coveredBy?.map((id) => names.get(id)).sort(), ['adds', 'adds nothing', 'negatives add too']);
    assert.deepEqual(killedBy?.map((id) => names.get(id)).sort(), ['adds', 'negatives add too']);
  });
}
