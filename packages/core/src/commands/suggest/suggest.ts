// `faultline suggest`: asks the proposers for tests that kill survivors, and prints or applies those that hold.
import fs from 'node:fs';
import path from 'node:path';
import type { FaultlineConfig, Logger, ProjectTestFile, ProposedTest, Survivor } from '@faultline/api';
import { fileError, optionsError, readText } from '@faultline/plugin-kit';
import { counted, plainLine } from '@faultline/plugin-kit/report';
import { remove } from '../../mirror/copy.js';
import { claimScratch, type Scratch } from '../../mirror/scratch.js';
import { isOnDisk } from '../../project/sources/on-disk.js';
import { readReport, reportPath } from '../../report/read-report.js';
import { setUp, type Setup } from '../../setup.js';
import { patchBetween, printPatch, withContent } from '../patch.js';
import { withImports, withTests } from './additions.js';
import { Experiments, type Place } from './experiments.js';
import { withoutSecrets } from './secrets.js';
import { subjectOf, undetectedIn } from './survivors.js';
import { Verification } from './verification.js';

interface SuggestOptions {
  ids: string[];
  apply?: boolean;
  report?: string;
  signal: AbortSignal;
}

/** A test file as it is, with the new imports, and with the new tests too. */
interface Revision extends ProjectTestFile {
  versions: [Buffer, Buffer, Buffer];
}

export async function suggest(config: FaultlineConfig, flags: SuggestOptions): Promise<void> {
  const setup = await setUp(config, 'suggest');
  const { options, plugins } = setup;
  const { signal } = flags;
  const log = setup.getLogger('suggest');
  let scratch: Scratch | undefined;
  try {
    const report = readReport(reportPath(options, flags.report));
    const undetected = undetectedIn(report, flags.ids);
    if (undetected.length === 0) return log.info('The report has no undetected mutant.');
    if (options.proposers.length === 0) throw optionsError('"proposers" is empty. Name one, such as "replay".');
    const proposers = await Promise.all(options.proposers.map((name) => plugins.create('Proposer', name)));
    const { files, survivors, gone } = await subjectOf(setup, report, undetected, signal);
    if (gone.length > 0)
      log.warn(
        'Left out %s whose code has changed since the report: %s.',
        counted(gone.length, 'mutant'),
        plainLine(gone.join(', '), 200),
      );
    if (survivors.length === 0) throw optionsError('No mutant is left to find a test for. Run "faultline run" again.');

    log.info('Looking for tests that kill %s.', counted(survivors.length, 'undetected mutant'));
    const place = { setup, files, survivors, signal };
    const testFiles = await testFilesOf(place);
    const verification = new Verification(place, testFiles);
    scratch = claimScratch(`${options.root} proposers`);
    for (const proposer of proposers) {
      const open = survivors.filter(({ id }) => !verification.isKilled(id));
      if (open.length === 0) break;
      await proposer.propose({
        survivors: open.map((survivor) => withTestFilesAmong(survivor, testFiles)),
        testFiles,
        folder: scratch.folder,
        signal,
        experiment: (changed, work) => Experiments.with(place, changed, work),
        async check(tests) {
          if (tests.length > 0) log.info('Verifying %s.', counted(tests.length, 'proposed test'));
          const checks = await verification.check(tests);
          checks.forEach(({ problem }, at) => {
            if (problem)
              log.debug('Turned down "%s": %s', plainLine(withoutSecrets(tests[at]!.name)), plainLine(problem));
          });
          return checks;
        },
      });
      signal.throwIfAborted();
    }
    for (const [name, message] of verification.failingFiles)
      log.warn('No test is added to %s, which fails as it is: %s', plainLine(name), plainLine(message, 300));

    const { kept } = verification;
    if (flags.apply) write(setup, revisionsOf(options.root, testFiles, kept));
    else if (kept.length > 0) print(setup, revisionsOf(options.root, testFiles, kept), kept, survivors);
    tellOutcome(log, kept, survivors, flags.apply);
  } finally {
    if (scratch) remove(scratch.folder);
    scratch?.release();
    await setup.dispose();
  }
}

/** Those that the user has, as opposed to those that a build makes. */
async function testFilesOf(place: Place): Promise<ProjectTestFile[]> {
  const units = await Experiments.with(place, [], (experiments) => Promise.resolve(experiments.units));
  return units.flatMap(({ files, suite }) =>
    files.flatMap((name) => {
      const file = path.resolve(place.setup.options.root, name);
      // A file with both tests and mutants cannot be instrumented and added to at once.
      const isUsable =
        fs.statSync(file, { throwIfNoEntry: false })?.isFile() && !place.files.some((one) => one.name === name);
      return isUsable ? { name, content: readText(file), runner: suite!.runner } : [];
    }),
  );
}

function withTestFilesAmong(survivor: Survivor, testFiles: readonly ProjectTestFile[]): Survivor {
  return { ...survivor, testFiles: survivor.testFiles.filter((file) => testFiles.some(({ name }) => name === file)) };
}

function revisionsOf(root: string, testFiles: ProjectTestFile[], kept: readonly ProposedTest[]): Revision[] {
  return testFiles.flatMap((file): Revision[] => {
    const { name, content } = file;
    const tests = kept.filter((test) => test.file === name);
    if (tests.length === 0) return [];
    if (!isOnDisk(root, file))
      throw optionsError(`${plainLine(name)} has changed while its new tests were verified. Run the command again.`);
    const bytes = fs.readFileSync(path.resolve(root, name));
    const as = (text: string): Buffer => withContent(bytes, content, text);
    return [{ ...file, versions: [bytes, as(withImports(content, tests)), as(withTests(content, tests))] }];
  });
}

function write({ options }: Setup, revisions: Revision[]): void {
  const files = revisions.map(({ name, versions }) => ({ file: path.resolve(options.root, name), bytes: versions[2] }));
  const each = (action: (file: string, bytes: Buffer) => void): void =>
    files.forEach(({ file, bytes }) => {
      try {
        action(file, bytes);
      } catch (error) {
        throw fileError('write', file, error);
      }
    });
  each((file) => fs.accessSync(file, fs.constants.W_OK));
  each((file, bytes) => fs.writeFileSync(file, bytes));
}

function print({ options }: Setup, revisions: Revision[], kept: ProposedTest[], survivors: Survivor[]): void {
  const comments = kept.flatMap(({ file, name, mutantIds }) => [
    `${file}: ${name}`,
    ...survivors
      .filter(({ id }) => mutantIds.includes(id))
      .map(
        ({ id, fileName, location: { start }, mutatorName }) =>
          `  kills ${id}: ${mutatorName} at ${fileName}:${start.line}:${start.column}`,
      ),
  ]);
  const patches = revisions.map(({ name, versions }) => patchBetween(options.root, name, ...versions));
  printPatch(options, [WARNING, ...comments], Buffer.concat(patches));
}

const WARNING = 'These tests pin what the code does today, right or wrong. Read each before you keep it.';

function tellOutcome(log: Logger, kept: ProposedTest[], survivors: Survivor[], isApplied = false): void {
  const of = counted(survivors.length, 'undetected mutant');
  if (kept.length === 0)
    return log.info('Found no test that holds for the %s. "faultline show <id>" says what one must do.', of);
  const killed = kept.flatMap(({ mutantIds }) => mutantIds).length;
  const files = counted(new Set(kept.map(({ file }) => file)).size, 'file');
  const tests = counted(kept.length, 'verified test');
  log.info('%s %s to %s, killing %d of %s.', isApplied ? 'Added' : 'The patch adds', tests, files, killed, of);
  log.info('%s', WARNING);
  log.info(
    isApplied ? 'Run "faultline verify" to update the report.' : 'Give it to "git apply", or run again with --apply.',
  );
}
