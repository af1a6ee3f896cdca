/** What core does for the tools of `faultline mcp`. Each answer is plain JSON. Bad input rejects with a `UserError`. */
export interface AgentHost {
  /** Faultline's. */
  version: string;
  run(request: { files?: string[]; since?: string }, call: AgentCall): Promise<object>;
  listSurvivors(request: { files?: string[]; page?: number }, call: AgentCall): Promise<object>;
  show(request: { id: string }, call: AgentCall): Promise<object>;
  verify(request: { ids?: string[] }, call: AgentCall): Promise<object>;
  accept(request: { ids: string[]; reason: string }, call: AgentCall): Promise<object>;
}

export interface AgentCall {
  signal: AbortSignal;
  /** It counts test files in the baseline, and mutants in the trials. */
  onProgress(progress: { stage: 'baseline' | 'trials'; done: number; total: number }): void;
}
