// One config file's project: its files, and which of them a change in one can break.
import { readText } from '@faultline/plugin-kit';
import type { CompilerSettings, Problem, Program } from './compilers/compiler.js';
import type { Disk } from './disk.js';

const IS_MODULE = /^\s*(import\s+[\w{*'"]|export\b)/m;
const DECLARES_FOR_ALL = /\bdeclare\s+(global|module)\b|\bexport\s+as\s+namespace\b/;
const PRIVATE_MEMBER = /\bprivate\s+(?:(?:static|readonly|override|async|accessor|get|set)\s+)*\*?\s*([\w$]+)/g;
const QUOTED_INDEX = /\[\s*['"`]([\w$]+)['"`]\s*\]/g;

export type Declarations = Map<string, string> | undefined;

/** Files go by their real paths. */
export class Project {
  readonly settings: CompilerSettings;
  readonly #names: Map<string, string>;
  /** Those that are not a dependency's. */
  readonly ownFiles: string[];
  /** By lower-case path. */
  readonly #importers = new Map<string, string[]>();
  #quotedNames: Map<string, Set<string>> | undefined;

  /** There must be no mutant on the disk. */
  constructor(
    private readonly program: Program,
    private readonly disk: Disk,
    /** Other projects are checked against this one's declaration files. */
    readonly isReferenced: boolean,
  ) {
    this.settings = program.settings();
    this.#names = new Map(program.files().map((name) => [disk.realPath(name), name]));
    this.ownFiles = [...this.#names.keys()].filter((file) => !/\/node_modules\/|^bundled:|\.json$/.test(file));
    for (const file of this.ownFiles) {
      for (const imported of program.importsOf(this.#names.get(file)!)) {
        const key = disk.realPath(imported).toLowerCase();
        if (!this.#importers.has(key)) this.#importers.set(key, []);
        this.#importers.get(key)!.push(file);
      }
    }
  }

  has(file: string): boolean {
    return this.#names.has(file);
  }

  problemsIn(file: string): Problem[] {
    return this.program.problems(this.#names.get(file));
  }

  declarationsOf(file: string): Declarations {
    return isDeclaration(file) ? undefined : this.program.declarationsOf(this.#names.get(file)!);
  }

  /** The other files that can see the types of these, nearest first. */
  dependentsOf(files: string[]): string[] {
    const found = new Set(files);
    for (const file of found) {
      const text = this.#textOf(file);
      const isGlobal = !IS_MODULE.test(text) || DECLARES_FOR_ALL.test(text);
      for (const importer of this.#importers.get(file.toLowerCase()) ?? []) found.add(importer);
      if (isGlobal) return [...new Set([...found, ...this.ownFiles])].slice(files.length);
    }
    return [...found].slice(files.length);
  }

  /** Whether others in this project can see types in the file that its declaration file leaves out. */
  hidesTypes(file: string): boolean {
    const text = this.#textOf(file);
    if (this.settings.stripInternal && text.includes('@internal')) return true;
    const privateNames = namesIn(text, PRIVATE_MEMBER);
    if (privateNames.length === 0) return false;
    // `object['name']` is allowed to reach a private member.
    this.#quotedNames ??= new Map(this.ownFiles.map((own) => [own, new Set(namesIn(this.#textOf(own), QUOTED_INDEX))]));
    return [...this.#quotedNames].some(([own, names]) => own !== file && privateNames.some((name) => names.has(name)));
  }

  #textOf(file: string): string {
    return this.disk.textOf(file) ?? readText(file);
  }
}

function isDeclaration(file: string): boolean {
  return /\.d\.([^./]+\.)?[cm]?ts$/.test(file);
}

function namesIn(text: string, pattern: RegExp): string[] {
  return [...text.matchAll(pattern)].map((match) => match[1]!);
}
