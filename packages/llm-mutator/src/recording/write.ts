// Writes a run in LLMorpheus's layout, which has one prompt for each position. A request about several positions is
// written once for each, and its reply is divided among them.
import fs from 'node:fs';
import path from 'node:path';
import type { Answer, Interview } from '../ask/ask.js';
import { formatCandidates } from '../ask/candidates.js';
import { originalOf, overParent } from '../code/positions.js';
import type { Range } from '../code/syntax.js';
import type { Kept, Selection } from '../select.js';
import { PROMPT_FILE, RECORDING_VERSION, spanOf, type MutantEntry, type PromptSpec } from './layout.js';

/** The components whose entries in `mutants.json` span the whole loop or call. */
const SPANS_PARENT = new Set(['init', 'header', 'left', 'allArgs']);

export function writeRecording(folder: string, interview: Interview, selection: Selection): void {
  const prompts = path.join(folder, 'prompts');
  fs.mkdirSync(prompts, { recursive: true });
  for (const name of fs.readdirSync(prompts)) if (PROMPT_FILE.test(name)) fs.rmSync(path.join(prompts, name));
  interview.answers.forEach(({ prompt, candidates }, index) => {
    const stem = path.join(prompts, `prompt${index + 1}`);
    if (prompt !== undefined) fs.writeFileSync(`${stem}.txt`, prompt);
    if (candidates) fs.writeFileSync(`${stem}_completion_${index}.txt`, formatCandidates(candidates));
  });
  const entries = selection.kept.map(entryOf);
  const documents = {
    'mutants.json': entries,
    'promptSpecs.json': interview.answers.map(specOf),
    'summary.json': summaryOf(interview, selection, entries),
  };
  for (const [name, value] of Object.entries(documents)) {
    fs.writeFileSync(path.join(folder, name), `${JSON.stringify(value, null, 2)}\n`);
  }
}

function specOf({ position }: Answer): PromptSpec {
  const { file, feature, component, parent } = position;
  const locate = (range: Range): PromptSpec['location'] => ({ file: file.name, ...spanOf(file.source, range) });
  const [location, parentLocation] = [locate(position), parent && locate(parent)];
  return { file: file.name, feature, component, location, orig: originalOf(position), parentLocation };
}

function entryOf({ position, edit, explanation, answerIndex }: Kept): MutantEntry {
  const { file, feature, component } = position;
  const written = SPANS_PARENT.has(component) || edit.start === edit.end ? overParent(position, edit) : edit;
  return {
    file: file.name,
    ...spanOf(file.source, written),
    originalCode: file.source.text.slice(written.start, written.end),
    replacement: written.text,
    promptId: answerIndex + 1,
    completionId: answerIndex,
    reason: `${feature}/${component}`,
    explanation,
  };
}

/** LLMorpheus's fields keep their sums: its invalid candidates include those that we drop for their names. */
function summaryOf({ answers, spending, metaInfo }: Interview, { dropped }: Selection, entries: MutantEntry[]): object {
  const invalid = dropped.invalid + dropped.outOfScope + dropped.unsafe;
  const places = entries.map((entry) => [
    entry.file,
    entry.startLine,
    entry.startColumn,
    entry.endLine,
    entry.endColumn,
  ]);
  return {
    version: RECORDING_VERSION,
    nrPrompts: answers.length,
    nrCandidates: entries.length + invalid + dropped.identical,
    nrSyntacticallyValid: entries.length,
    nrSyntacticallyInvalid: invalid,
    nrIdentical: dropped.identical,
    nrDuplicate: dropped.duplicate,
    nrOutOfScope: dropped.outOfScope,
    nrUnsafe: dropped.unsafe,
    nrLocations: new Set(places.map(String)).size,
    ...spending,
    totalTokens: spending.totalPromptTokens + spending.totalCompletionTokens,
    metaInfo,
  };
}
