// What a run needs for coverage and risk reports. Other runs do not load it.
import type { Placer } from '../placement/placer.js';
import type { Output } from '../placement/output.js';
import type { ParsedFile } from '../read.js';
import type { Path } from '../syntax/tree.js';
import type { CoverageSites, InstrumentedFile } from '../types.js';
import { measureFunctions } from './functions.js';
import { Counters } from './sites.js';

export function addCoverage(
  { source, scripts }: ParsedFile,
  output: Output,
  placers: Iterable<Placer>,
  emptiers: Map<Path, string>,
): Pick<InstrumentedFile, 'coverage' | 'functions'> {
  const coverage: CoverageSites = { statements: [], functions: [], branches: [] };
  for (const { script, frozen } of placers) new Counters(source, output, script, frozen, coverage).add();
  return { coverage, functions: scripts.flatMap((script) => measureFunctions(source, script, emptiers)) };
}
