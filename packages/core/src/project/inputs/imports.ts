// Which files a file may load, going by its syntax. It errs towards too many, and says when it cannot tell.
import Module, { isBuiltin } from 'node:module';
import path from 'node:path';
import { findLoads } from '@faultline/instrumenter/loads';
import { realPathOf } from '../tree.js';
import { foldersUp } from '../../support/manifest.js';
import { peekJson } from '../../support/peek.js';
import { isCode, isInert } from './kinds.js';
import type { Snapshot } from './snapshot.js';

const RELATIVE_PATH = /^\.\.?(\/|$)/;
const PROCESSES = /^(?:node:)?(?:child_process|cluster|execa|cross-spawn|shelljs|zx|tinyexec|nano-spawn|node-pty)$/;
const WORD = /[\w@.][\w@./\\-]*/g;
/** Without `registerHooks`, modules are imported in another thread, where a warm trial does not see it. */
const HIDDEN_IMPORT = 'registerHooks' in Module ? undefined : /\bimport\((?!\s*['"][^'"\n]*['"]\s*[,)])/;

export interface Imports {
  files: string[];
  /** It may load files other than these: by an alias, a computed name or another process. */
  isUnsure: boolean;
  startsProcesses: boolean;
  /** It imports by a computed name, where a trial cannot see that. */
  hasHiddenImport: boolean;
  /** It may learn at which lines and columns other code stands. */
  readsStacks: boolean;
}

export class ImportGraph {
  readonly #imports = new Map<string, Imports>();
  readonly #installed = new Map<string, boolean>();
  /** By name without extension, and by full name. */
  readonly #byStem = new Map<string, string[]>();
  #allActive: string[] | undefined;

  constructor(private readonly snapshot: Snapshot) {
    for (const name of snapshot.names)
      for (const key of new Set([name, stemOf(name)])) this.#byStem.set(key, [...(this.#byStem.get(key) ?? []), name]);
  }

  /** All files but the inert, and those of the inert that any code names. */
  get allActive(): string[] {
    const { snapshot } = this;
    return (this.#allActive ??= snapshot.names
      .filter((name) => !isInert(name))
      .flatMap((name) => [
        name,
        ...(isCode(name) ? this.mentionedIn(snapshot.textOf(name), path.posix.dirname(name)) : []),
      ]));
  }

  of(name: string): Imports {
    let imports = this.#imports.get(name);
    if (!imports) this.#imports.set(name, (imports = this.#scan(name)));
    return imports;
  }

  /** For files whose text has changed. */
  forget(names: Iterable<string>): void {
    for (const name of names) this.#imports.delete(name);
    this.#allActive = undefined;
  }

  /** The files themselves, and all that they lead to without entering one that is `barred`. */
  closure(names: Iterable<string>, barred?: ReadonlySet<string>): Set<string> {
    const found = new Set(names);
    for (const name of found) for (const file of this.of(name).files) if (!barred?.has(file)) found.add(file);
    return found;
  }

  /** The files that settings or a command in `folder` name anywhere, as a path from there or from the project. */
  mentionedIn(text: string, folder = '.'): string[] {
    const words = new Set(text.replaceAll('<rootDir>/', './').replaceAll(/\\+/g, '/').match(WORD));
    return [...words]
      .filter((word) => /[./]/.test(word) && /\w/.test(word))
      .flatMap((word) => [folder, '.'].flatMap((from) => this.#filesAt(path.posix.join(from, word))));
  }

  #scan(name: string): Imports {
    if (!isCode(name))
      return { files: [], isUnsure: false, startsProcesses: false, hasHiddenImport: false, readsStacks: false };
    const content = this.snapshot.textOf(name);
    const { specifiers, strings, isComputed, readsStacks } = findLoads({ name, content });
    const resolve = (specifier: string): string[] =>
      this.#resolve(path.posix.join(path.posix.dirname(name), specifier.replace(/[?#].*/, '')));
    const isKnown = (specifier: string): boolean =>
      specifier.startsWith('.') ? resolve(specifier).length > 0 : this.#isDependency(specifier, name);
    const startsProcesses = specifiers.some((specifier) => PROCESSES.test(specifier));
    return {
      files: [...new Set(strings.filter((text) => RELATIVE_PATH.test(text)).flatMap(resolve))],
      isUnsure: startsProcesses || isComputed || !specifiers.every(isKnown),
      startsProcesses,
      readsStacks,
      hasHiddenImport: HIDDEN_IMPORT?.test(content) ?? false,
    };
  }

  #resolve(given: string): string[] {
    const name = given.replace(/(?<=.)\/$/, '');
    const manifest = path.posix.join(name, 'package.json');
    const { main } = this.#byStem.has(manifest) ? peekJson(path.resolve(this.snapshot.root, manifest)) : {};
    const bases = typeof main === 'string' ? [name, path.posix.join(name, main)] : [name];
    return bases.flatMap((base) => [...this.#filesAt(base), ...this.#filesAt(path.posix.join(base, 'index'))]);
  }

  /** TypeScript's `./a.js` may stand for `a.ts`. */
  #filesAt(name: string): string[] {
    const twins = isCode(name) ? (this.#byStem.get(stemOf(name))?.filter(isCode) ?? []) : [];
    const files = [...(this.#byStem.get(name) ?? []), ...twins];
    return files.length === 0 && name.startsWith('../') && this.snapshot.isFile(name) ? [name] : files;
  }

  /** As opposed to an alias, a package of the workspace, or the project by its own name. */
  #isDependency(specifier: string, importer: string): boolean {
    if (isBuiltin(specifier)) return true;
    const name = /^(@[^/]+\/)?[^/]*/.exec(specifier)![0];
    const folder = path.dirname(path.resolve(this.snapshot.root, importer));
    const key = `${folder}\0${name}`;
    if (!this.#installed.has(key)) {
      const isOwn = peekJson(path.join(this.snapshot.root, 'package.json')).name === name;
      const place = foldersUp(folder)
        .map((above) => realPathOf(path.join(above, 'node_modules', name)))
        .find(Boolean);
      this.#installed.set(key, name !== '' && !isOwn && /[\\/]node_modules[\\/]/.test(place ?? ''));
    }
    return this.#installed.get(key)!;
  }
}

function stemOf(name: string): string {
  return name.replace(/(?<=[^/])\.\w+$/, '');
}
