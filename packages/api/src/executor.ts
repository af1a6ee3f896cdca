/** Mutants that are best tested together. Plain JSON, and never code. */
export interface Batch {
  /** Unique within one call of `execute`. */
  id: string;
  mutantIds: string[];
  /** Core's own; carry it unchanged. */
  hints: unknown;
}

export interface BatchResult {
  batchId: string;
  /** Core's own plain JSON; carry it unchanged. */
  outcome: unknown;
}

export interface Execution {
  /** A digest of the sources, tests and options. Only a worker with the same one may take a batch. */
  fingerprint: string;
  batches: Batch[];
  /** To be called exactly once for each batch. */
  onResult(result: BatchResult): void;
  signal: AbortSignal;
}

export interface BatchHost {
  fingerprint: string;
  /** Tests one batch on this machine, using all of its workers. */
  runBatch(batch: Batch): Promise<BatchResult>;
  signal: AbortSignal;
}

/** Carries batches from `faultline run` to `faultline worker` processes, and their results back. */
export interface Executor {
  /** Resolves when every batch has its result, or `signal` is aborted. A run may call it more than once. */
  execute(execution: Execution): Promise<void>;
  /** The other end: takes batches until `signal` is aborted. */
  serve(host: BatchHost): Promise<void>;
  dispose?(): Promise<void> | void;
}
