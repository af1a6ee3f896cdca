// Which files and mutants lie in the places that a front has named.
import path from 'node:path';
import type { Mutant } from '@faultline/api';
import { isInside, optionsError, relativeName } from '@faultline/plugin-kit';
import { realPathOf } from '../project/tree.js';
import { encloses } from '../selection/mutants/locations.js';
import { oneLine } from '../support/text.js';
import type { Place } from './types.js';

export class Places {
  /** With paths relative to the project. The project itself has an empty one. */
  readonly named: readonly Place[];

  /** With no places, everything is in. */
  constructor(root: string, places: readonly Place[] = [{ path: '.' }]) {
    this.named = places.map((place) => ({ ...place, path: nameIn(root, place.path) }));
  }

  hasFile(name: string): boolean {
    return this.named.some((place) => covers(place, name));
  }

  readonly hasMutant = ({ fileName, location }: Mutant): boolean =>
    this.named.some((place) => covers(place, fileName) && (!place.range || encloses(place.range, location)));
}

function covers({ path: name }: Place, file: string): boolean {
  return name === '' || file === name || file.startsWith(`${name}/`);
}

function nameIn(root: string, given: string): string {
  const name = nameInProject(root, given);
  if (name === undefined) throw outsideError(root, given);
  return name;
}

/** Nothing for a path that leads out of the project, by itself or through a link. */
export function nameInProject(root: string, given: string): string | undefined {
  const [top, file] = [followed(root), followed(path.resolve(root, given))];
  if (!isInside(top, file)) return undefined;
  return file === top ? '' : relativeName(top, file);
}

export function outsideError(root: string, given: string): Error {
  return optionsError(`${oneLine(given)} is not in the project, which is ${root}.`);
}

/** Follows the links in as much of the path as exists. */
function followed(file: string): string {
  const folder = path.dirname(file);
  return realPathOf(file) ?? (folder === file ? file : path.join(followed(folder), path.basename(file)));
}
