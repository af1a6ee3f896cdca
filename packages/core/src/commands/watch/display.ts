// What the loop of watch mode needs of its output.

export interface Display {
  /** Takes the lines of the log. Absent: they go to standard error. */
  writeLog?(line: string): void;
  onSave(): void;
  /** The findings have changed. */
  onNews(): void;
  /** All verdicts are in, or a problem has come up. */
  onRest(): void;
  close(): void;
}

/** What a key can ask for. Each of the first three judges again even the mutants whose verdicts still hold. */
export type Wish = 'all' | 'shown' | 'survivors' | 'look' | 'quit' | 'interrupt';
