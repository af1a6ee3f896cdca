// Runs the tests with no mutant, and tells the user what that has shown.
import { counted, plainLine } from '@faultline/plugin-kit/report';
import type { Baseline } from '../engine/baseline/baseline.js';
import type { Engine } from '../engine/engine.js';
import { coldReasonText, remedyFor } from '../engine/wording.js';
import { coverageOf } from '../report/details.js';
import type { Run } from './context.js';
import type { Chosen } from './mutants.js';

const PROGRESS_EVERY_MS = 10_000;

export async function recordBaseline(run: Run, engine: Engine, { mutants, changes }: Chosen): Promise<Baseline> {
  const wanted = run.options.dryRunOnly ? [] : mutants.filter(({ ignoreReason }) => ignoreReason === undefined);
  const timer = setInterval(() => {
    const { done, total } = engine.studied;
    run.getLogger().info('Running the tests with no mutant%s', total > 1 ? `: ${done} of ${total} done.` : '.');
  }, PROGRESS_EVERY_MS).unref();
  try {
    return await (changes ? changes.recordBaseline(engine, mutants, wanted) : engine.recordBaseline({ wanted }));
  } finally {
    clearInterval(timer);
  }
}

export function tellOfBaseline(run: Run, baseline: Baseline, { files, changes, results, details }: Chosen): void {
  const { reporters, stopwatch } = run;
  if (baseline.unrelated.length > 0) {
    const notice = unrelatedNotice(baseline.unrelated);
    run.getLogger().warn('%s', plainLine(notice, 1000));
    details.notices.push(notice);
  }
  results.addTests(baseline);
  run.getLogger().info('With no mutant, %s passed.', counted(results.tests.length, 'test'));
  for (const warning of coldWarnings(baseline)) run.getLogger().warn('%s', plainLine(warning));
  details.notices.push(...keptNotices(baseline));
  reporters.tell('onBaselineReady', { tests: results.tests, durationMs: stopwatch.lap('baseline') });
  const measured = files.filter(({ name }) => changes?.targets.has(name) ?? true);
  if (reporters.needs.includes('coverage')) Object.assign(details, coverageOf(measured, baseline));
}

export function unrelatedNotice(names: readonly string[]): string {
  return `Left out, since they fail with no mutant and import no file to mutate: ${names.join(', ')}.`;
}

/** One for each cause that the user has not chosen. */
export function coldWarnings({ units }: Baseline): string[] {
  const namesByCause = new Map<string, string[]>();
  for (const { name, coldReason } of units) {
    if (!coldReason || coldReason.kind === 'isolation' || (coldReason.kind === 'runner' && !coldReason.cause)) continue;
    const cause = `${coldReasonText(coldReason).replace(/\.$/, '')}. ${remedyFor(coldReason) ?? ''}`.trim();
    namesByCause.set(cause, [...(namesByCause.get(cause) ?? []), name]);
  }
  return [...namesByCause].map(([cause, [first, ...others]]) => {
    const more = others.length > 0 ? ` and ${counted(others.length, 'other test file')}` : '';
    return `Each trial of ${first}${more} needs a new process, which is slow: ${cause}`;
  });
}

function keptNotices({ units }: Baseline): string[] {
  const names = [...new Set(units.flatMap(({ keptPackages }) => keptPackages))].sort();
  if (names.length === 0) return [];
  return [
    `Kept loaded while looking for likely killers: ${names.join(', ')}. Every verdict was settled with nothing kept.`,
  ];
}
