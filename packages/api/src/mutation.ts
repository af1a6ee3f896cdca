import type { Location, Mutant, ProposedMutant, SourceFile } from './mutant.js';

/** A node of Babel's syntax tree. */
export interface SyntaxNode {
  type: string;
  start?: number | null;
  end?: number | null;
}

/**
 * Babel's `NodePath`, of which only the basics are typed here so that a plugin needs no Babel types.
 * To use the rest, implement `Ignorer<NodePath>` or `Mutator<NodePath>`.
 */
export interface SyntaxPath {
  node: SyntaxNode;
  parentPath: SyntaxPath | null;
}

export interface Ignorer<Path = SyntaxPath> {
  /** Returns the reason to ignore every mutant in this node, or nothing. */
  shouldIgnore(path: Path): string | undefined;
}

export interface Mutator<Path = SyntaxPath> {
  /** Yields source texts, each to stand in the place of this node. `file.content` holds the node's own text. */
  mutate(path: Path, file: SourceFile): Iterable<string>;
}

export interface MutantSourceContext {
  files: readonly SourceFile[];
  /** The built-in mutants, whether or not this run tests them. */
  builtInMutants: readonly Mutant[];
  /** False for code that is ignored, outside `mutate` ranges or `--since`, or, where that is known, never reached. */
  isWanted(fileName: string, location: Location): boolean;
  /** Says that some mutants could not be had. The sentence goes into the report and every summary. */
  noteGap?(sentence: string): void;
  /** Aborted when the run is interrupted. */
  signal: AbortSignal;
}

export interface MutantSource {
  /** A location need not be a syntax node's. */
  propose(context: MutantSourceContext): Promise<ProposedMutant[]>;
}
