// A probe works out, in a run with no mutant, what an expression's mutants would have given beside it.
// The instrumenter writes probes, the runtime evaluates them, and core reads the results. A runner only passes them on.

/**
 * An expression as data, so that it can be worked out without running any of the project's code.
 * - `is`: a literal, or undefined.
 * - `name`, `lazyName`: the probe's nth variable, given as a value or as a function that reads it.
 * - `seen`: the value of the one part that the program itself has evaluated.
 * - `.`, `?.`, `..`: a member, an optional one, and a later one in an optional chain.
 * - `present`: its operand, but an error for null and undefined.
 * - `call`: a method of a string.
 * - Any other kind is JavaScript's operator of that name.
 */
export type ProbeTerm = [kind: string, ...operands: (ProbeTerm | string | number | boolean | null | undefined)[]];

export interface ProbeProgram {
  /** That of the expression's switch. */
  site: number;
  original: ProbeTerm;
  mutants: ProbeTerm[];
  /** Only whether the value is truthy matters. */
  isCondition?: boolean;
  /** The values to tell of are those of the original's two operands. */
  hasOperands?: boolean;
}

export interface ProbeResult {
  id: number;
  site: number;
  /** How often the probe was passed. */
  count: number;
  /** Of the values met. It is the same in two runs, unless they depend on time or chance. */
  digest: number;
  /** For each operand of the original, or else for the original itself: its first few different values, as text. */
  operands: { values: string[]; more?: boolean }[];
  mutants: {
    /** Ids of the tests in which it gave another value, or may have. An empty id stands for all outside the tests. */
    testIds: string[];
    /** The first time that it was seen to. */
    difference?: { testId: string; original?: string; mutant?: string };
  }[];
}
