// Which bodies of functions a unit's tests enter with no mutant, and a digest of them for each point in its run.
import type { Reach } from '@faultline/api';
import type { InstrumentedFile, Outline } from '@faultline/instrumenter';
import type { Study } from '../../engine/baseline/baseline.js';
import { digestOf } from '../../support/digest.js';

/** The position of what runs outside the tests: the loading of files, and hooks that run once. */
export const BEFORE_TESTS = -1;

export type Body = Outline['bodies'][number] & { fileName: string };

export class Bodies {
  readonly bySite = new Map<number, Body>();
  readonly byName = new Map<string, Body>();

  constructor(files: readonly InstrumentedFile[]) {
    for (const { name: fileName, outline } of files) {
      for (const body of outline?.bodies.map((one) => ({ ...one, fileName })) ?? []) {
        this.bySite.set(body.site, body);
        this.byName.set(body.name, body);
      }
    }
  }
}

/** Of one run of some of a unit's test files. */
export class Entries {
  /** The position of the first test that enters each. */
  readonly #firsts = new Map<Body, number>();
  /** In order, each for all bodies up to its position. */
  readonly #digests: { position: number; digest: string }[] = [];

  /** `parts` are the test files, if not all of them run. Only the bodies of `files` count. */
  constructor(study: Study, parts: ReadonlySet<string> | undefined, bodies: Bodies, files: ReadonlySet<string>) {
    for (const [part, firsts] of firstReachOf(study)) {
      if (part !== undefined && parts?.has(part) === false) continue;
      for (const [site, position] of firsts) {
        const body = bodies.bySite.get(site);
        if (body && files.has(body.fileName) && !this.has(body, position)) this.#firsts.set(body, position);
      }
    }
    const inOrder = [...this.#firsts].sort(([a, aAt], [b, bAt]) => aAt - bAt || (a.name < b.name ? -1 : 1));
    for (const [{ name, digest }, position] of inOrder)
      this.#digests.push({ position, digest: digestOf([this.#digests.at(-1)?.digest, name, digest]) });
  }

  has(body: Body, upTo: number): boolean {
    return this.#firsts.has(body) && this.#firsts.get(body)! <= upTo;
  }

  digestUpTo(last: number): string | undefined {
    return this.#digests.findLast(({ position }) => position <= last)?.digest;
  }
}

type FirstReach = Map<string | undefined, Map<number, number>>;

const firstReaches = new WeakMap<Study, FirstReach>();

/** By test file and site, the position of the first test that reaches it. What lies outside the tests has no file. */
function firstReachOf(study: Study): FirstReach {
  if (firstReaches.has(study)) return firstReaches.get(study)!;
  const found: FirstReach = new Map();
  const note = (reach: Reach = [], file?: string, position = BEFORE_TESTS): void => {
    const firsts = found.get(file) ?? found.set(file, new Map()).get(file)!;
    for (let at = 0; at < reach.length; at += 2)
      if (position < (firsts.get(reach[at]!) ?? Infinity)) firsts.set(reach[at]!, position);
  };
  for (const { outsideReach, tests } of study.runs) {
    note(outsideReach);
    for (const { id, reach } of tests) {
      const test = study.unit.testsById.get(id);
      note(reach, test?.file, test?.position);
    }
  }
  return firstReaches.set(study, found).get(study)!;
}
