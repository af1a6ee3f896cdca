/** A word of a command. */
export interface Word {
  /** As it is written, with its quotes. */
  text: string;
  value: string;
  /** The shell would pass on `value`: it holds no variable, glob or substitution. */
  isLiteral: boolean;
}

/** What stands around a command in the scripts that lead to it. */
export interface Surrounding {
  /**
   * - `statement`: it runs earlier in the same shell, as `export` and `cd` do.
   * - `prefix`: it stands before the command, as a variable or a wrapper does.
   * - `shell`: what follows is read by a new shell.
   */
  kind: 'statement' | 'prefix' | 'shell';
  text: string;
}

/** One command of a script, once the scripts that it starts have been put in their place. Plain data. */
export interface Step {
  /** The name of the script that it is written in. */
  script: string;
  /** Where it runs, and the package whose script it is. Both are relative to the project, with forward slashes. */
  folder: string;
  packageFolder: string;
  /** From the program on. */
  words: Word[];
  /** From the outside in. */
  surroundings: Surrounding[];
  /** The variables that can be read off the text. */
  env: Record<string, string>;
  /** `words` and `env` are all there is to know, so that nothing need be run to find out. */
  isLiteral: boolean;
  /** The programs that start it in a way which only they know. */
  wrappers: string[];
  /** Steps that run side by side have the same number. */
  parallelGroup?: number;
  /** It runs in the background, or only after a failure, or reads the output of another step. */
  isAside?: boolean;
}

/** A step as its program gets it. */
export interface TestCommand {
  words: string[];
  /** The variables that the script adds or changes. */
  env: Record<string, string>;
}

export type TaskRunner = 'turbo' | 'nx';

/** A script of the package in `folder`. */
export interface Task {
  folder: string;
  name: string;
}

export interface Scripts {
  /** Those of the package in this folder, by name. */
  scriptsOf(folder: string): Record<string, string>;
  /** The folders of the workspace's packages that a package manager's filters choose; with no filter, all. */
  membersOf(folder: string, filters: string[]): string[];
  /** What a task runner at the project's root runs before these tasks, in order. */
  tasksBefore?(runner: TaskRunner, tasks: Task[]): Task[];
  /** The modules that nyc's config in this folder has it load. */
  nycPreloadsOf(folder: string): string[];
  /** Whether these words start a test framework. */
  startsTests(words: string[]): boolean;
}
