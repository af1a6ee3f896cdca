// `faultline audit`: checks a report's verdicts against the project's plain test command.
import { randomInt } from 'node:crypto';
import type { FaultlineConfig, Report } from '@faultline/api';
import { optionsError } from '@faultline/plugin-kit';
import { counted, mutantsOf, placeOf, plainLine, print, type ReportedMutant } from '@faultline/plugin-kit/report';
import { plainCommand } from '../../options/suites/plain-command.js';
import { PlainRuns } from './plain-runs.js';
import { isCheckable, sampleOf } from './sample.js';
import { createMirrors } from '../../mirror/mirrors.js';
import type { ShellResult } from '../../mirror/shell.js';
import { setUp, type Setup } from '../../setup.js';
import { isOnDisk } from '../../project/sources/on-disk.js';
import { readReport, reportPath } from '../../report/read-report.js';

interface AuditOptions {
  sample?: number;
  seed?: number;
  command?: string;
  report?: string;
  signal: AbortSignal;
}

const PROGRESS_EVERY_MS = 10_000;

/** Gives the exit code: 1 if any verdict disagrees. */
export async function audit(config: FaultlineConfig, flags: AuditOptions): Promise<number> {
  const { sample = Infinity, seed = randomInt(1_000_000) } = flags;
  const setup = await setUp(config, 'report');
  try {
    const file = reportPath(setup.options, flags.report);
    const checkable = checkableIn(readReport(file), file, setup.options.root);
    const mutants = sampleOf(checkable, sample, seed);
    const wrong = await countWrong(setup, mutants, flags);
    const drawn = mutants.length < checkable.length ? ` (of ${checkable.length}, drawn with --seed ${seed})` : '';
    await print([`Checked ${counted(mutants.length, 'verdict')}${drawn}: ${wrong ? `${wrong} wrong` : 'all agree'}.`]);
    return wrong ? 1 : 0;
  } finally {
    await setup.dispose();
  }
}

function checkableIn(report: Report, file: string, root: string): ReportedMutant[] {
  const mutants = mutantsOf(report).filter(isCheckable);
  if (!mutants.length)
    throw optionsError(`${file} has no verdict that tests could bear out. Run "faultline run" first.`);
  const names = [...new Set(mutants.map(({ fileName }) => fileName))];
  const changed = names.find((name) => !isOnDisk(root, { name, content: report.files[name]!.source }));
  if (changed === undefined) return mutants;
  throw optionsError(`${plainLine(changed)} has changed since ${file} was written. Run "faultline run" again first.`);
}

async function countWrong(
  { options, getLogger }: Setup,
  mutants: ReportedMutant[],
  { command: line, signal }: AuditOptions,
): Promise<number> {
  const log = getLogger('audit');
  const command = line === undefined ? plainCommand(options) : { line, env: {} };
  log.info('Checking %s with: %s', counted(mutants.length, 'verdict'), plainLine(command.line, 300));
  const sources = new Map(mutants.map(({ fileName, source }) => [fileName, source.text]));
  const mirrors = await createMirrors(options, log, sources, signal);
  try {
    const runs = new PlainRuns(options, command, await mirrors.acquire(), signal);
    await runs.control();
    let [wrong, toldAt] = [0, performance.now()];
    for (const [index, mutant] of mutants.entries()) {
      const result = await runs.disagreement(mutant);
      if (result) {
        wrong++;
        await print([describe(options.root, mutant, result)]);
        log.debug('The plain run printed:\n%s', result.output);
      }
      if (performance.now() - toldAt < PROGRESS_EVERY_MS) continue;
      toldAt = performance.now();
      log.info('Checked %d of %d.', index + 1, mutants.length);
    }
    return wrong;
  } finally {
    await mirrors.dispose();
  }
}

function describe(root: string, mutant: ReportedMutant, { exitCode, timedOut }: ShellResult): string {
  const { id, fileName, location, mutatorName, replacement = '', status } = mutant;
  const outcome = timedOut ? 'do not end' : exitCode === 0 ? 'pass' : 'fail';
  const change = plainLine(`${mutatorName} → ${replacement}`, 80);
  return `${plainLine(id)}  ${placeOf(root, fileName, location.start)}  ${change}: ${status}, but the tests ${outcome}.`;
}
