// Judges a file's mutants: together where that is certain to be exact, and the rest one by one.
import path from 'node:path';
import type { Checker, CheckResult, FaultlineOptions, Logger, Mutant } from '@faultline/api';
import { readText, SourceText } from '@faultline/plugin-kit';
import { type Compiler, loadCompiler } from './compilers/compiler.js';
import { configsInBuildOrder } from './configs.js';
import { Disk } from './disk.js';
import { describeProblems } from './messages.js';
import type { CheckerOptions } from './options.js';
import { applyEdit, type Edit } from './screening/edit.js';
import { Solution } from './solution.js';

export class TypeScriptChecker implements Checker {
  readonly #disk = new Disk();
  readonly #settings: CheckerOptions;
  readonly #root: string;
  #compiler: Compiler | undefined;
  #solution!: Solution;

  constructor(
    options: FaultlineOptions,
    private readonly log: Logger,
  ) {
    this.#settings = options as CheckerOptions;
    this.#root = this.#disk.realPath(options.root);
  }

  async init(): Promise<void> {
    const { tsconfigFile = 'tsconfig.json', typescriptChecker } = this.#settings;
    const configFiles = configsInBuildOrder(path.resolve(this.#root, tsconfigFile.replaceAll('\\', '/')), this.#disk);
    this.#compiler = await loadCompiler(this.#root, this.#disk, typescriptChecker?.experimentalNativePreview === true);
    this.#solution = new Solution(this.#compiler, configFiles, this.#disk, this.#root);
  }

  scope(): 'all' | 'survivors' {
    return this.#settings.typescriptChecker?.only ?? 'all';
  }

  async group(mutants: Mutant[]): Promise<string[][]> {
    const groups = byFile(mutants);
    const outside = [...groups.keys()].filter(
      (name) => /\.[cm]?tsx?$/.test(name) && this.#solution.projectsWith(this.#pathOf(name)).length === 0,
    );
    if (outside.length > 0) {
      const files = outside.length > 1 ? `${outside[0]} and ${outside.length - 1} more` : outside[0];
      this.log.warn('Mutants in %s are not type-checked: the config in "tsconfigFile" does not include them.', files);
    }
    return [...groups.values()].map((group) => group.map(({ id }) => id));
  }

  async check(mutants: Mutant[]): Promise<Record<string, CheckResult>> {
    const reasons = new Map<string, string | undefined>();
    for (const [name, group] of byFile(mutants)) await this.#checkFile(name, group, reasons);
    const resultOf = (reason: string | undefined): CheckResult =>
      reason === undefined ? { status: 'passed' } : { status: 'compileError', reason };
    return Object.fromEntries(mutants.map(({ id }) => [id, resultOf(reasons.get(id))]));
  }

  dispose(): void {
    this.#compiler?.close();
  }

  async #checkFile(name: string, mutants: Mutant[], reasons: Map<string, string | undefined>): Promise<void> {
    const file = this.#pathOf(name);
    const projects = this.#solution.projectsWith(file);
    if (projects.length === 0) return;
    const source = new SourceText(readText(file));
    const edits = mutants.map(({ id, location, replacement }): Edit => {
      return { id, replacement, start: source.offsetOf(location.start), end: source.offsetOf(location.end) };
    });
    const { screen } = await import('./screening/screen.js');
    const screenings = projects.map((project) => screen(project, this.#disk, file, source.text, edits));
    const left = edits.filter((edit) => {
      const findings = screenings.map((screening) => screening.get(edit.id));
      const problems = findings.find((found) => found?.length);
      const textOf = (): string => applyEdit(source.text, edit);
      if (problems) reasons.set(edit.id, describeProblems(problems, { textOf }, this.#root));
      return !problems && findings.includes(undefined);
    });
    this.log.debug(
      '%s: %d mutants were checked together, and %d are left.',
      name,
      edits.length - left.length,
      left.length,
    );
    if (left.length === 0) return;
    const check = this.#solution.checkerOf(file);
    for (const edit of left) reasons.set(edit.id, check(applyEdit(source.text, edit)));
  }

  #pathOf(name: string): string {
    return this.#disk.realPath(path.resolve(this.#root, name));
  }
}

function byFile(mutants: Mutant[]): Map<string, Mutant[]> {
  const groups = new Map(mutants.map(({ fileName }) => [fileName, [] as Mutant[]]));
  for (const mutant of mutants) groups.get(mutant.fileName)!.push(mutant);
  return groups;
}
