import type { Band } from './crap.js';

/** An entry of `risk.json`. Shares are from 0 to 1. Null stands for a figure that the run did not measure. */
export interface FunctionRisk {
  file: string;
  name: string;
  line: number;
  column: number;
  endLine: number;
  complexity: number;
  coverage: number | null;
  crap: number | null;
  band: Band | null;
  mutationScore: number | null;
  /** CRAP with the mutation score in place of coverage: the function's risk. */
  mutationCrap: number | null;
  mutationBand: Band | null;
  pseudoTested: boolean;
  mutants: { detected: number; survived: number; noCoverage: number };
  advice: string;
}
