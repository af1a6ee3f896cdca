// All the projects that a config file leads to, built in memory, and the exact check of one changed file.
import { isDeepStrictEqual } from 'node:util';
import { testsError } from '@faultline/plugin-kit';
import type { Compiler, Problem } from './compilers/compiler.js';
import type { Disk } from './disk.js';
import { describeProblems } from './messages.js';
import { type Declarations, Project } from './project.js';

const MOST_LISTED = 30;

export class Solution {
  readonly #projects: Project[] = [];

  /** Throws if the projects have errors of their own. */
  constructor(
    compiler: Compiler,
    configFiles: string[],
    private readonly disk: Disk,
    private readonly root: string,
  ) {
    const problems: Problem[] = [];
    for (const configFile of configFiles) {
      const program = compiler.open(configFile);
      const own = program.problems();
      problems.push(...own);
      const project = new Project(program, disk, configFile !== configFiles.at(-1));
      this.#projects.push(project);
      if (!project.isReferenced) continue;
      // With output missing, the later projects would have errors that are not theirs.
      if (own.length > 0) break;
      const outputs = project.ownFiles.flatMap((file) => [...(project.declarationsOf(file) ?? [])]);
      for (const [name, text] of outputs) disk.write(name, text);
    }
    if (problems.length === 0) return;
    throw testsError(
      `The project has type errors with no mutant:\n\n${this.describe(problems, MOST_LISTED)}\n\n` +
        'Correct them, name another config in "tsconfigFile", or take "typescript" out of "checkers".',
    );
  }

  projectsWith(file: string): Project[] {
    return this.#projects.filter((project) => project.has(file));
  }

  describe(problems: Problem[], most?: number): string {
    return describeProblems(problems, this.disk, this.root, most);
  }

  /** Returns a check of other texts for this file, which gives the errors of the first file that has any. */
  checkerOf(file: string): (text: string) => string | undefined {
    const unmutated = new Map(this.projectsWith(file).map((project) => [project, project.declarationsOf(file)]));
    return (text) => {
      const undos = [this.disk.write(file, text)];
      try {
        const changed = new Set([file]);
        for (const project of this.#projects) {
          const outputs = new Map<string, string>();
          const problems = this.#follow(project, changed, unmutated.get(project), outputs);
          if (problems.length > 0) return this.describe(problems);
          for (const [name, output] of outputs) {
            if (this.disk.textOf(name) === output) continue;
            undos.push(this.disk.write(name, output));
            changed.add(this.disk.realPath(name));
          }
        }
        return undefined;
      } finally {
        for (const undo of undos.reverse()) undo();
      }
    };
  }

  /** Checks what the changes can break in one project, and adds the output of those files to `outputs`. */
  #follow(project: Project, changed: Set<string>, unmutated: Declarations, outputs: Map<string, string>): Problem[] {
    const files = [...changed].filter((file) => project.has(file));
    const problems = firstProblems(project, files);
    if (files.length === 0 || problems.length > 0) return problems;
    const looksTheSame =
      files.length === 1 &&
      unmutated !== undefined &&
      isDeepStrictEqual(project.declarationsOf(files[0]!), unmutated) &&
      !project.hidesTypes(files[0]!);
    if (looksTheSame) return [];
    const dependents = project.dependentsOf(files);
    const later = firstProblems(project, dependents);
    if (later.length > 0 || !project.isReferenced) return later;
    for (const file of [...files, ...dependents])
      for (const [name, text] of project.declarationsOf(file) ?? []) outputs.set(name, text);
    return [];
  }
}

function firstProblems(project: Project, files: string[]): Problem[] {
  for (const file of files) {
    const problems = project.problemsIn(file);
    if (problems.length > 0) return problems;
  }
  return [];
}
