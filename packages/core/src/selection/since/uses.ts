// Which of the code that runs as a module loads is used by the changed tests. Loading alone says little: a test that
// imports one name from an index file loads the whole project.
import path from 'node:path';
import type { Mutant } from '@faultline/api';

/** A statement at the top of a file, as told by its layout. */
interface Statement {
  file: string;
  firstLine: number;
  text: string;
  /** What it declares. Empty for a default export, or for code that runs for its effect. */
  names: string[];
}

const STARTS_STATEMENT = /^[\p{ID_Start}$_@(!;]/u;
const DECLARATION =
  /^(?:(?:export|declare|abstract|async|const(?= enum))\s+)*(?:(?:function\b[\s*]*|(?:class|enum|namespace)\s+)([^\s(<{]+)|(?:const|let|var)\s+([{[][^=]*|[^\s=:;]+))|^(?:module\.)?exports\.([^\s=.[]+)/;

export interface Project {
  textOf(name: string): string;
  /** The sources that this file may load. */
  loadedBy(name: string): ReadonlySet<string>;
}

/** A statement is used if the tests run a part of it, or if they or a used statement name what it declares. */
export class Uses {
  readonly #statements = new Map<string, Statement[]>();
  readonly #used = new Set<Statement>();
  /** By source, the words in the tests and in the used statements that may refer to it. */
  readonly #words = new Map<string, Set<string>>();

  /** `run` holds the mutants that the changed tests reach while they run. */
  constructor(
    private readonly project: Project,
    testFiles: Iterable<string>,
    run: readonly Mutant[],
  ) {
    for (const mutant of run) this.#used.add(this.#statementOf(mutant));
    for (const file of testFiles) this.#follow(file, wordsIn(project.textOf(file)));
    for (const { file, text, names } of this.#used)
      this.#follow(
        file,
        wordsIn(text).filter((word) => !names.includes(word)),
      );
  }

  includes(mutant: Mutant): boolean {
    const statement = this.#statementOf(mutant);
    if (this.#used.has(statement) || statement.names.length > 0) return this.#used.has(statement);
    const { dir, name } = path.posix.parse(statement.file);
    const words = this.#words.get(statement.file);
    const isNamed = wordsIn(name === 'index' ? path.posix.basename(dir) : name).every((word) => words?.has(word));
    return isNamed || this.#statementsOf(statement.file).some((other) => this.#used.has(other));
  }

  #follow(from: string, found: string[]): void {
    for (const file of this.project.loadedBy(from)) {
      const words = this.#words.get(file) ?? new Set();
      const before = words.size;
      for (const word of found) words.add(word);
      if (words.size === before) continue;
      this.#words.set(file, words);
      for (const statement of this.#statementsOf(file))
        if (statement.names.some((name) => words.has(name))) this.#used.add(statement);
    }
  }

  #statementOf({ fileName, location }: Mutant): Statement {
    return this.#statementsOf(fileName).findLast(({ firstLine }) => firstLine <= location.start.line)!;
  }

  #statementsOf(file: string): Statement[] {
    if (!this.#statements.has(file)) this.#statements.set(file, statementsIn(file, this.project.textOf(file)));
    return this.#statements.get(file)!;
  }
}

function statementsIn(file: string, source: string): Statement[] {
  const statements: Statement[] = [];
  for (const [index, line] of source.split(/\r\n|[\n\r\u2028\u2029]/).entries()) {
    if (index === 0 || STARTS_STATEMENT.test(line)) {
      const names = wordsIn(DECLARATION.exec(line)?.slice(1).find(Boolean) ?? '');
      statements.push({ file, firstLine: index + 1, text: '', names });
    }
    if (!/^\s*(\/\/|\/?\*)/.test(line)) statements.at(-1)!.text += `${line}\n`;
  }
  return statements;
}

function wordsIn(text: string): string[] {
  return [...new Set(text.match(/[\p{ID_Continue}$]+/gu))];
}
