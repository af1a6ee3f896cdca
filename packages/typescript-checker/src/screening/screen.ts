// Judges most of a file's mutants in a few checks, by way of sheets. Those that it cannot be sure of, it leaves.
import { parse, type ParserPlugin } from '@babel/parser';
import type * as t from '@babel/types';
import type { Problem } from '../compilers/compiler.js';
import type { Disk } from '../disk.js';
import type { Project } from '../project.js';
import { applyEdit, contains, type Edit, type Span } from './edit.js';
import { OutsideEffects } from './outside-effects.js';
import { type Copy, originOf, writeSheet } from './sheet.js';
import { type Unit, unitsOf } from './units.js';

/** Characters of copies in one sheet. */
const SHEET_SIZE = 300_000;
const TYPES_DIFFER = 2403;
/** How a variable that starts as one of these is typed depends on whether it is exported. */
const OPEN_ENDED = /^(\[\s*\]|null|undefined)$/;

type Entry = [Unit, Edit];

/** By mutant id: its errors, with offsets in the mutated file. */
export type Findings = Map<string, Problem[]>;

export function screen(project: Project, disk: Disk, file: string, source: string, edits: Edit[]): Findings {
  const findings: Findings = new Map();
  const program = parseTypeScript(file, source);
  if (!program) return findings;
  const effects = new OutsideEffects(program, source, project.settings);

  function judge(entries: Entry[]): void {
    const editsByUnit = new Map(entries.map(([unit]) => [unit, [] as Edit[]]));
    for (const [unit, edit] of entries) editsByUnit.get(unit)!.push(edit);
    const { text, copies, scaffolding } = writeSheet(source, editsByUnit);
    const undo = disk.write(file, text);
    const problems = project.problemsIn(file);
    undo();
    const zones = [...scaffolding, ...copies, ...copies.map(({ comparison }) => comparison)];
    if (problems.some((problem) => problem.isSyntax || !zones.some((zone) => liesIn(zone, problem)))) {
      if (entries.length <= 2) return;
      const half = entries.length >> 1;
      return [entries.slice(0, half), entries.slice(half)].forEach(judge);
    }
    const inside = (copy: Copy): Problem[] => problems.filter((problem) => liesIn(copy, problem));
    const unfaithful = new Set(copies.filter((copy) => !copy.edit && inside(copy).length > 0).map(({ unit }) => unit));
    for (const copy of copies) {
      const { edit, unit, comparison } = copy;
      if (!edit || unfaithful.has(unit)) continue;
      const own = inside(copy).map((problem) => ({ ...problem, offset: originOf(copy, problem.offset!) }));
      const isRetyped = problems.some((problem) => problem.code === TYPES_DIFFER && liesIn(comparison, problem));
      if (own.length > 0 || !(isRetyped || effects.arePossible(unit, edit))) findings.set(edit.id, own);
    }
  }

  let [entries, size]: [Entry[], number] = [[], 0];
  for (const unit of unitsOf(program.body, source)) {
    for (const edit of edits.filter((edit) => isCopyable(unit, edit, source))) {
      entries.push([unit, edit]);
      if ((size += unit.body.end - unit.body.start) < SHEET_SIZE) continue;
      judge(entries);
      [entries, size] = [[], 0];
    }
  }
  if (entries.length > 0) judge(entries);
  return findings;
}

function isCopyable({ body }: Unit, edit: Edit, source: string): boolean {
  if (!contains(body, edit)) return false;
  const original = source.slice(body.start, body.end);
  const mutated = applyEdit(original, { ...edit, start: edit.start - body.start, end: edit.end - body.start });
  return !OPEN_ENDED.test(original) && !OPEN_ENDED.test(mutated);
}

function liesIn({ start, end }: Span, { offset = -1 }: Problem): boolean {
  return start <= offset && offset < end;
}

/** In JavaScript, types come from comments and assignments that a copy would not take along. */
function parseTypeScript(file: string, source: string): t.Program | undefined {
  if (!/\.([cm]?ts|tsx)$/.test(file)) return undefined;
  const plugins: ParserPlugin[] = ['typescript', 'decorators-legacy', 'decoratorAutoAccessors'];
  if (file.endsWith('x')) plugins.push('jsx');
  try {
    return parse(source, { sourceType: 'module', errorRecovery: true, plugins }).program;
  } catch {
    return undefined;
  }
}
