// What a verdict rests on, going by functions. A run that never enters a body does the same whatever is in it. So of a
// source file, only the text outside the bodies counts, and the bodies that the deciding runs have entered: the
// mutant's trials, and the unmutated tests up to the one that killed it.
import type { InstrumentedFile } from '@faultline/instrumenter';
import type { Study } from '../../engine/baseline/baseline.js';
import type { Planned } from '../../engine/plan.js';
import { failureOf, type TrialRecord } from '../../engine/trial.js';
import type { Route } from '../../engine/unit.js';
import { digestOf } from '../../support/digest.js';
import { BEFORE_TESTS, Bodies, Entries } from './entries.js';
import type { Footing, Project } from './footing.js';

/** A route that bears on a verdict. */
export interface Ground {
  route: Route;
  study: Study;
  footing: Footing;
  /** The id of the test that has killed the mutant, or `NO_TEST`, where nothing after it counts. */
  killer?: string;
}

/** What a footing's unmutated runs rest on. */
interface Base {
  /** Of its files, each whole or without its bodies. */
  digest: string;
  /** By the test files that run. */
  entries: Map<string, Entries>;
}

export class FunctionKeys {
  readonly #files: Map<string, InstrumentedFile>;
  readonly #bodies: Bodies;
  readonly #bases = new Map<Footing, Base | undefined>();

  constructor(
    private readonly project: Project,
    files: readonly InstrumentedFile[],
  ) {
    this.#files = new Map(files.map((file) => [file.name, file]));
    this.#bodies = new Bodies(files);
  }

  /** Of what the unit's unmutated runs rest on. Nothing where only whole files will do. */
  keyOfStudy(study: Study, footing: Footing): string | undefined {
    const base = this.#baseOf(study, footing);
    return (
      base && digestOf([base.digest, new Entries(study, undefined, this.#bodies, footing.inputs).digestUpTo(Infinity)])
    );
  }

  /** The names of the bodies that only the mutant has led into. Nothing if a trial could not tell. */
  enteredBy(grounds: readonly Ground[], records: readonly TrialRecord[]): string[] | undefined {
    const names = new Set<string>();
    for (const ground of grounds) {
      const entries = this.#entriesOf(ground);
      const last = lastPositionOf(ground);
      const { route, killer } = ground;
      const trials = records
        .filter(({ purpose, unit }) => purpose === 'mutant' && unit === route.unit)
        .filter((trial) => killer === undefined || failureOf(trial, killer));
      if (trials.length === 0 && killer !== undefined) return undefined;
      for (const { entered } of trials) {
        if (!entries || !entered) return undefined;
        for (const body of entered.map((site) => this.#bodies.bySite.get(site))) {
          if (!body) return undefined;
          if (!entries.has(body, last)) names.add(body.name);
        }
      }
    }
    return [...names].sort();
  }

  /** Nothing where only whole files will do. */
  keyOf({ mutant }: Planned, grounds: readonly Ground[], entered: readonly string[]): string | undefined {
    const digests = grounds.map((ground) => {
      const { route, footing } = ground;
      const entries = this.#entriesOf(ground);
      if (!entries || !footing.inputs.has(mutant.fileName)) return undefined;
      const reach = [route.tests.map(({ id }) => id), route.isStatic, route.coldReason?.kind, partsOf(route)];
      return digestOf([this.#bases.get(footing)!.digest, entries.digestUpTo(lastPositionOf(ground)), reach]);
    });
    if (mutant.place?.host === undefined || digests.includes(undefined)) return undefined;
    const bodies = entered.map((name) => [name, this.#bodies.byName.get(name)?.digest]);
    return digestOf([mutant.place, digests.sort(), bodies]);
  }

  #entriesOf({ route, study, footing }: Ground): Entries | undefined {
    if (!this.#bases.has(footing)) this.#bases.set(footing, this.#baseOf(study, footing));
    const known = this.#bases.get(footing)?.entries;
    const parts = partsOf(route);
    if (known && !known.has(parts)) known.set(parts, new Entries(study, route.parts, this.#bodies, footing.inputs));
    return known?.get(parts);
  }

  #baseOf({ unit, runs, counts, faded }: Study, { testFiles, inputs, isOpaque }: Footing): Base | undefined {
    const { snapshot, graph } = this.project;
    // What has faded has left its results behind, for trials that never enter it.
    if (isOpaque || faded?.size || !runs.every(({ entered }) => entered)) return undefined;
    const names = [...inputs].filter((name) => snapshot.digestOf(name) !== undefined).sort();
    const readsStacks = names.some((name) => graph.of(name).readsStacks);
    const digests = names.map((name) => {
      const { outline, loadSite } = this.#files.get(name) ?? {};
      const isOnlyRun =
        outline && counts.has(loadSite!) && !unit.textInputs?.includes(name) && !unit.files.includes(name);
      return [name, isOnlyRun ? [outline.digest, readsStacks && outline.layout] : snapshot.digestOf(name)];
    });
    return { digest: digestOf([testFiles, digests]), entries: new Map() };
  }
}

/** A failure outside the tests is known only from a trial that has run all that comes before it. */
function lastPositionOf({ route, killer }: Ground): number {
  return killer === undefined ? Infinity : (route.unit.testsById.get(killer)?.position ?? BEFORE_TESTS);
}

function partsOf({ parts }: Route): string {
  return [...(parts ?? [])].sort().join('\n');
}
