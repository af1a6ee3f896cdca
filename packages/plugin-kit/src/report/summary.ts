// The sentences that every summary holds. They are plain text on one line each, for the reporter to mark up.
import type { AcceptedMutant, Report, RunDetails } from '@faultline/api';
import { counted, percent, plainLine } from './text.js';
import { isDetected, isPartial, isUndetected, type Tally } from './walk.js';

export interface Note {
  text: string;
  items: string[];
  /** The reader may have to act on it. */
  isWarning: boolean;
}

const LONGEST_ITEM = 300;

export function scoreSentence(report: Report, { score }: Tally): string {
  if (score === null) return 'No mutation score: no mutant counts towards one.';
  const last = report.faultline?.history?.at(-1);
  // A part's score says nothing of how the whole has moved.
  if (last?.score == null || isPartial(report)) return `Mutation score: ${percent(score)}.`;
  const points = Math.abs(score - last.score).toFixed(2);
  const change = Number(points) ? `${score > last.score ? 'up' : 'down'} ${points} points` : 'unchanged';
  const entry = [last.commit?.slice(0, 7), last.date.slice(0, 10)].filter(Boolean).join(', ');
  return `Mutation score: ${percent(score)}, ${change} since the last entry (${plainLine(entry)}).`;
}

export function countsSentence(counts: Tally): string {
  const parts: [number, string][] = [
    [counts.killed, 'killed'],
    [counts.timeout, 'timed out'],
    [counts.survived, 'survived'],
    [counts.noCoverage, 'not covered'],
    [counts.ignored, 'ignored'],
    [counts.errors, 'with errors'],
    [counts.pending, 'pending'],
  ];
  const total = parts.reduce((sum, [count]) => sum + count, 0);
  const named = parts.filter(([count]) => count).map(([count, word]) => `${count} ${word}`);
  return total ? `${counted(total, 'mutant')}: ${named.join(', ')}.` : 'There are no mutants.';
}

/** What a reader should know about the run, beside its score. */
export function runNotes(report: Report): Note[] {
  const run = report.faultline;
  if (!run) return [];
  const { interrupted, shard, since, reused, flakyTests, quarantine, skippedFiles, notices } = run;
  const notes = [
    interrupted && warning('The run was cut short, and the score leaves out the pending mutants. Go on with --resume.'),
    shard && note(`This is shard ${shard.index} of ${shard.count}. Join the shards with "faultline merge".`),
    since && note(`Only the changes since ${since} were tested.`),
    reused && note(`Reused ${counted(reused, 'verdict')} from an earlier run.`),
    trialsNote(run),
    flakyTests.length &&
      warning(
        `${counted(flakyTests.length, 'flaky test')}, whose failure alone killed nothing:`,
        flakyTests.map(({ file, name, message }) => `${testName(name, file)}: ${message.trim().split('\n')[0]}`),
      ),
    quarantine.length &&
      warning(
        `${counted(quarantine.length, 'test')} in quarantine:`,
        quarantine.map(({ test, file, reason }) => `${testName(test, file)}: ${reason}`),
      ),
    skippedFiles.length &&
      warning(
        `${counted(skippedFiles.length, 'file')} not mutated:`,
        skippedFiles.map(({ file, reason }) => `${file}: ${reason}`),
      ),
    ...notices.map((notice) => warning(notice)),
    ...outdatedNotes(report),
    ...acceptedNotes(report),
  ];
  return notes.filter((one) => typeof one === 'object');
}

/** An entry of the accepted file, on one line. */
export function entryText({ file, id, original, replacement = '', reason }: AcceptedMutant): string {
  const change = original === undefined ? '' : ` ${original} → ${replacement || '(nothing)'}`;
  return plainLine(`${file} ${id}${change}${reason === undefined ? '' : ` (equivalent: ${reason})`}`);
}

function outdatedNotes({ files, faultline }: Report): Note[] {
  const mutants = Object.values(files).flatMap((file) => file.mutants);
  const stale = mutants.filter((mutant) => mutant.stale).length;
  const pending = faultline?.interrupted ? 0 : mutants.filter(({ status }) => status === 'Pending').length;
  const parts = [
    ...(stale ? [`${counted(stale, 'verdict')} from before the latest changes may be stale.`] : []),
    ...(pending ? [`The score leaves out ${counted(pending, 'new mutant')} with no verdict.`] : []),
  ];
  return parts.length ? [warning(`${parts.join(' ')} "faultline run" judges all again.`)] : [];
}

function acceptedNotes({ files, faultline }: Report): Note[] {
  const marked = Object.entries(files).flatMap(([file, { mutants }]) =>
    mutants.filter(({ accepted }) => accepted).map((mutant) => ({ ...mutant, file })),
  );
  const known = marked.filter(isUndetected).length;
  const equivalent = marked.filter(({ accepted, status }) => accepted === 'equivalent' && status === 'Ignored').length;
  const killed = marked
    .filter(isDetected)
    .map(
      ({ file, location: { start }, id, accepted }) => `${file}:${start.line}:${start.column} ${id} (was ${accepted})`,
    );
  const { gone = [], added = [] } = faultline?.accepted ?? {};
  const are = (count: number): string => `${counted(count, 'accepted mutant')} ${count === 1 ? 'is' : 'are'}`;
  const prune = (count: number): string => `"faultline accept --prune" drops ${count === 1 ? 'it' : 'them'}:`;
  const notes = [
    known + equivalent && note(`Accepted: ${known} known, in the score, and ${equivalent} equivalent, out of it.`),
    killed.length && warning(`${are(killed.length)} now killed. ${prune(killed.length)}`, killed),
    gone.length && warning(`${are(gone.length)} gone. ${prune(gone.length)}`, gone.map(entryText)),
    added.length &&
      warning(
        `This change adds ${counted(added.length, 'mutant')} to faultline.accepted.json:`,
        added.toSorted((one, other) => Number(!one.reason) - Number(!other.reason)).map(entryText),
      ),
  ];
  return notes.filter((one) => typeof one === 'object');
}

function trialsNote({ trials: { warm, cold }, coldFiles }: RunDetails): Note | undefined {
  if (!warm && !cold) return undefined;
  if (!cold) return note(`${counted(warm, 'trial')}, none of them cold.`);
  const files = coldFiles.filter(({ trials }) => trials).sort((one, other) => other.trials - one.trials);
  return note(
    `${cold} of ${counted(warm + cold, 'trial')} ran cold, each with everything loaded anew${files.length ? ':' : '.'}`,
    files.map(({ file, reason, trials }) => `${file} (${counted(trials, 'trial')}): ${reason}`),
  );
}

function testName(name: string, file?: string): string {
  return file ? `${name} (${file})` : name;
}

function note(text: string, items: string[] = []): Note {
  return { text: plainLine(text), items: items.map((item) => plainLine(item, LONGEST_ITEM)), isWarning: false };
}

function warning(text: string, items?: string[]): Note {
  return { ...note(text, items), isWarning: true };
}
