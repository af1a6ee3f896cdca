// Mutants as StrykerJS hands them to its plugins.
import path from 'node:path';
import type { Location, Mutant, Position } from '@faultline/api';

/** Before its verdict, a mutant has an absolute file name, and lines and columns that count from 0. */
export function strykerMutant({ id, fileName, location, mutatorName, replacement }: Mutant, root: string): Mutant {
  return {
    id,
    fileName: path.resolve(root, fileName),
    location: strykerLocation(location),
    mutatorName,
    replacement,
  };
}

export function strykerLocation({ start, end }: Location): Location {
  return { start: fromZero(start), end: fromZero(end) };
}

function fromZero({ line, column }: Position): Position {
  return { line: line - 1, column: column - 1 };
}
