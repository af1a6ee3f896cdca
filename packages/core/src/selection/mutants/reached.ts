// Tells which code the tests run, for a source of mutants that should spend nothing on the rest.
import type { InstrumentedFile } from '@faultline/instrumenter';
import { Engine } from '../../engine/engine.js';
import type { Setup } from '../../setup.js';
import type { Filter } from './collect.js';
import { encloses } from './locations.js';

export async function findReached(setup: Setup, files: InstrumentedFile[], signal: AbortSignal): Promise<Filter> {
  const { counts, isPartial } = await Engine.with(setup, files, signal, (engine) =>
    engine.recordBaseline({ wanted: [] }),
  );
  const unreached = new Map(
    files.map(({ name, coverage }) => {
      const places = coverage ? [...coverage.statements, ...coverage.functions] : [];
      return [name, places.filter(({ site }) => !counts.has(site))];
    }),
  );
  return (name, place) => isPartial || !unreached.get(name)?.some(({ location }) => encloses(location, place));
}
