// A runner names files from its suite's folder, and numbers tests as if its suite were the only one. A run names them
// from the project's root, and needs each id to be unique.
import path from 'node:path';
import type { TestInfo, TrialLimits, TrialRequest, TrialResult } from '@faultline/api';
import type { Suite } from '../options/suites/suite.js';

export class SuiteNames {
  readonly #folder: string;
  readonly #idPrefix: string;

  constructor(suite: Suite, all: readonly Suite[]) {
    const { folder } = suite;
    const place = all.filter((other) => other.folder === folder).indexOf(suite);
    this.#folder = folder;
    this.#idPrefix = `${place > 0 ? `${place}:` : ''}${folder === '.' ? '' : `${folder}/`}`;
  }

  readonly fromRoot = (file: string): string => file && path.posix.join(this.#folder, file);

  readonly fromSuite = (file: string): string =>
    file && this.#folder !== '.' ? path.posix.relative(`/${this.#folder}`, `/${file}`) : file;

  forRunner(request: TrialRequest): TrialRequest {
    if (!this.#idPrefix) return request;
    const { files, tests, tolerated, limits, folders } = request;
    const own = (id: string): string => id.slice(this.#idPrefix.length);
    const withOwnIds = <Limits extends Pick<TrialLimits, 'extraSteps'>>(given: Limits): Limits => {
      const entries = given.extraSteps && Object.entries(given.extraSteps).map(([id, steps]) => [own(id), steps]);
      return { ...given, extraSteps: entries && Object.fromEntries(entries) };
    };
    return {
      ...request,
      files: files.map(this.fromSuite),
      tests: tests?.map(own),
      tolerated: tolerated?.map(own),
      limits: limits && { ...withOwnIds(limits), runaway: limits.runaway && withOwnIds(limits.runaway) },
      folders: { ...folders, project: path.join(folders.project, this.#folder) },
    };
  }

  forRun(result: TrialResult): TrialResult {
    if (!this.#idPrefix) return result;
    const idOf = (id: string): string => id && this.#idPrefix + id;
    const named = <Test extends TestInfo>(test: Test): Test => ({
      ...test,
      id: this.#idPrefix + test.id,
      file: this.fromRoot(test.file),
    });
    return {
      ...result,
      tests: result.tests.map(named),
      probes: result.probes?.map((probe) => ({
        ...probe,
        mutants: probe.mutants.map(({ testIds, difference }) => ({
          testIds: testIds.map(idOf),
          difference: difference && { ...difference, testId: idOf(difference.testId) },
        })),
      })),
      failures: result.failures.map((failure) => (failure.test ? { ...failure, test: named(failure.test) } : failure)),
    };
  }
}
