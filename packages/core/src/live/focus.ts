// What the user is working on, so that its mutants are tried first. It decides no verdict.
import type { InstrumentedFile, InstrumentedMutant } from '@faultline/instrumenter';
import type { Judgement } from '../engine/judgement.js';
import type { Planned } from '../engine/plan.js';

const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/;

export class Focus {
  /** The mutants of the functions that the last change has touched. */
  mutants = new Set<string>();
  /** The files of the last change that are not mutated, such as tests. */
  #others: string[] = [];
  readonly #edited = new Set<string>();
  readonly #texts = new Map<string, string>();

  note(changed: readonly string[], files: readonly InstrumentedFile[]): void {
    const edited = files.filter(({ name, content }) => changed.includes(name) && this.#texts.get(name) !== content);
    if (changed.length > 0) {
      this.mutants = new Set(edited.flatMap((file) => idsInChangedFunctions(file, this.#texts.get(file.name) ?? '')));
      this.#others = changed.filter((name) => !this.#texts.has(name));
    }
    for (const { name } of edited) this.#edited.add(name);
    for (const { name, content } of files) this.#texts.set(name, content);
  }

  /** 0 comes first. `earlier` is the mutant's last verdict, if trials have given it one. */
  rankOf({ mutant, routes }: Planned, earlier: Pick<Judgement, 'status'> | undefined): number {
    const mayBeKilledNow = (): boolean =>
      earlier?.status !== 'Killed' &&
      earlier?.status !== 'Timeout' &&
      routes.some(({ unit, tests }) =>
        this.#others.some((name) =>
          unit.files.includes(name)
            ? tests.some(({ file }) => file === name)
            : tests.length > 0 && unit.inputs.includes(name),
        ),
      );
    if (this.mutants.has(mutant.id) || mayBeKilledNow()) return 0;
    return this.#edited.has(mutant.fileName) ? 1 : 2;
  }
}

function idsInChangedFunctions({ content, mutants, functionSites = [] }: InstrumentedFile, before: string): string[] {
  const touched = new Set(changedLines(before, content).flatMap((line) => mutantsAt(line, mutants)));
  const siteOf = (mutant: InstrumentedMutant): number | undefined => mutant.switch?.site ?? mutant.nearSite;
  const sites = new Set([...touched].map(siteOf));
  const near = new Set<number | undefined>(functionSites.filter((own) => own.some((site) => sites.has(site))).flat());
  return mutants.filter((mutant) => touched.has(mutant) || near.has(siteOf(mutant))).map(({ id }) => id);
}

/** Those that begin on the line, or else the innermost one round it. */
function mutantsAt(line: number, mutants: readonly InstrumentedMutant[]): InstrumentedMutant[] {
  const round = mutants.filter(({ location: { start, end } }) => start.line <= line && line <= end.line);
  const on = round.filter(({ location }) => location.start.line === line);
  return on.length > 0 ? on : round.slice(-1);
}

/** The lines that are new, between the first and the last that differ. Where lines were only removed, the next one. */
function changedLines(before: string, after: string): number[] {
  const [old, now] = [before.split(LINE_BREAK), after.split(LINE_BREAK)];
  let [first, fromEnd] = [0, 0];
  const shorter = Math.min(old.length, now.length);
  while (first < shorter && old[first] === now[first]) first++;
  while (first + fromEnd < shorter && old.at(-1 - fromEnd) === now.at(-1 - fromEnd)) fromEnd++;
  const known = new Set(old.slice(first, old.length - fromEnd));
  const lines = now.slice(first, now.length - fromEnd).flatMap((text, at) => (known.has(text) ? [] : first + at + 1));
  return lines.length > 0 ? lines : [first + 1];
}
