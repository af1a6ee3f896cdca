// What the baseline has learnt of each unit, for as long as the files that it rests on stay the same, or differ only in
// functions that it never enters.
import path from 'node:path';
import type { InstrumentedFile } from '@faultline/instrumenter';
import type { Study } from '../engine/baseline/baseline.js';
import type { Facts, Unit, UnitFiles } from '../engine/unit.js';
import { footingOf, type Project } from '../selection/incremental/footing.js';
import { FunctionKeys } from '../selection/incremental/function-keys.js';
import { digestOf } from '../support/digest.js';
import { pairSites, renumbered } from './renumber.js';

interface Files extends Project {
  files: readonly InstrumentedFile[];
  retiredSites: readonly number[];
  fileNamed(name: string): InstrumentedFile | undefined;
}

interface Kept {
  study: Study;
  inputs: ReadonlySet<string>;
  /** Absent once it no longer holds. */
  digest: string | undefined;
  /** The same, going by functions. */
  functionKey: string | undefined;
  /** Its first run was a warm one, since the last change. */
  isWarm: boolean;
}

export class Studies {
  /** What trials have added to the facts of the units. */
  readonly facts = new Map<Unit, Facts>();
  /** A study since the last change has shown that processes which ran the old code cannot be relied on. */
  isInDoubt = false;
  /** Something has kept the code of a text that was replaced, so that only new mirrors and workers will do. */
  hasRunOldCode = false;
  readonly #kept = new Map<string, Kept>();
  /** By test file, for those that fail but import no file to mutate: the digest of what they import. */
  readonly #unrelated = new Map<string, string>();
  readonly #startedWarm = new Set<string>();
  /** For the files as they are. */
  #functions: FunctionKeys | undefined;

  constructor(private readonly project: Files) {}

  /** Those that must run with no mutant again. */
  get outdated(): Unit[] {
    return [...this.#kept.values()].flatMap(({ study, digest }) => (digest ? [] : study.unit));
  }

  /** Test files that need not be seen to fail again. */
  get unrelated(): string[] {
    return [...this.#unrelated].flatMap(([name, digest]) => (digest === this.#importsDigestOf(name) ? name : []));
  }

  noteUnrelated(unitNames: readonly string[]): void {
    for (const name of unitNames)
      if (this.project.snapshot.isFile(name)) this.#unrelated.set(name, this.#importsDigestOf(name));
  }

  readonly of = (unit: UnitFiles): Study | undefined => {
    const kept = this.#kept.get(keyOf(unit.files, unit.suite?.index));
    return kept?.digest && kept.study.unit.name === unit.name ? kept.study : undefined;
  };

  readonly keep = (given: Study): Study => {
    const key = keyOf(given.unit.files, given.unit.suite?.index);
    const earlier = this.#kept.get(key)?.study.unit;
    const isWarm = this.#startedWarm.delete(key);
    const study = earlier && isWarm ? { ...given, unit: withStartOf(earlier, given.unit) } : given;
    if (earlier) this.facts.delete(earlier);
    this.#kept.set(key, { ...this.#keptOf(study), isWarm });
    this.hasRunOldCode ||= this.project.retiredSites.some((site) => study.counts.has(site));
    this.isInDoubt ||= this.hasRunOldCode || (isWarm && !isPlain(study));
    if (this.isInDoubt) for (const kept of this.#kept.values()) if (kept.isWarm) kept.digest = undefined;
    return study;
  };

  /**
   * Whether a unit's first run may follow a reset, in place of a start from nothing. The rehearsal still compares the
   * new code's first run in a process with its second, and any difference puts all such studies in doubt.
   */
  startsWarm(files: readonly string[], suite: number | undefined): boolean {
    const key = keyOf(files, suite);
    const earlier = this.#kept.get(key)?.study;
    if (this.isInDoubt || !earlier || !isPlain(earlier) || this.#startedWarm.has(key)) return false;
    this.#startedWarm.add(key);
    return true;
  }

  /** Call when files have changed. `replaced` are the earlier texts of the sources among them. */
  dropChanged(replaced: readonly InstrumentedFile[]): void {
    this.isInDoubt = false;
    this.#startedWarm.clear();
    this.#functions = undefined;
    const changed = [...this.#kept.values()].filter(
      ({ digest, inputs }) => digest && digest !== this.#digestOf(inputs),
    );
    for (const kept of this.#kept.values()) kept.isWarm = false;
    for (const kept of changed) kept.digest = undefined;
    for (const [kept, renewed] of this.#carriedOver(changed, replaced)) {
      const facts = this.facts.get(kept.study.unit);
      this.facts.delete(kept.study.unit);
      if (facts) this.facts.set(renewed.study.unit, facts);
      Object.assign(kept, renewed);
    }
  }

  /** Whether any unit has been seen to read the file, or to list its folder. */
  restOn(name: string, orItsFolder = false): boolean {
    const folder = path.posix.dirname(name).replace(/^\.$/, '');
    return [...this.#kept.values()].some(({ inputs }) => inputs.has(name) || (orItsFolder && inputs.has(folder)));
  }

  /** Those of them that never enter what has changed, each as it would be now. */
  #carriedOver(changed: readonly Kept[], replaced: readonly InstrumentedFile[]): Map<Kept, Kept> {
    const pairs = replaced.map((before) => {
      const after = this.project.fileNamed(before.name);
      return { name: before.name, sites: after && pairSites(before, after) };
    });
    const sites = new Map(pairs.flatMap((pair) => [...(pair.sites ?? [])]));
    const carried = new Map<Kept, Kept>();
    for (const kept of changed) {
      if (!kept.functionKey || pairs.some((pair) => !pair.sites && kept.inputs.has(pair.name))) continue;
      const renewed = this.#keptOf(renumbered(kept.study, sites));
      if (renewed.functionKey === kept.functionKey) carried.set(kept, renewed);
    }
    // A compiler may reject the new text, so one unit of each suite still has to load it: the quickest.
    const inOrder = changed.toSorted((a, b) => a.study.unit.measure.durationMs - b.study.unit.measure.durationMs);
    const suiteOf = ({ study }: Kept): number | undefined => study.unit.suite?.index;
    for (const { loadSite } of replaced) {
      for (const suite of new Set(changed.map(suiteOf))) {
        const loading = inOrder.filter((kept) => suiteOf(kept) === suite && kept.study.counts.has(loadSite!));
        if (loading.every((kept) => carried.has(kept))) carried.delete(loading[0]!);
      }
    }
    return carried;
  }

  #keptOf(study: Study): Kept {
    const footing = footingOf(this.project, study.unit, study.unit.suite?.capabilities.partialReach ?? false);
    const { inputs } = footing;
    const functionKey = (this.#functions ??= new FunctionKeys(this.project, this.project.files)).keyOfStudy(
      study,
      footing,
    );
    return { study, inputs, digest: this.#digestOf(inputs), functionKey, isWarm: false };
  }

  #importsDigestOf(name: string): string {
    return this.project.snapshot.digestOfAll(this.project.graph.closure([name]));
  }

  #digestOf(inputs: ReadonlySet<string>): string {
    const sites = [...inputs].map((name) => this.project.fileNamed(name)?.loadSite);
    return digestOf([this.project.snapshot.digestOfAll(inputs), sites]);
  }
}

function keyOf(files: readonly string[], suite = 0): string {
  return [suite, ...files].join('\n');
}

/** Nothing about it has called for more than a first run and a rehearsal. */
function isPlain({ unit: { coldReason, facts }, faded }: Study): boolean {
  return !coldReason && !faded?.size && facts.unsteady.size === 0 && facts.collisions === 0;
}

/** A run in a process that is already open says nothing of what a start from nothing takes. */
function withStartOf({ measure: earlier }: Unit, unit: Unit): Unit {
  const { coldMs, durationMs } = unit.measure;
  const measure = {
    ...unit.measure,
    coldMs: Math.max(coldMs, earlier.coldMs - earlier.durationMs + durationMs),
    openingMs: earlier.openingMs,
  };
  return { ...unit, measure };
}
