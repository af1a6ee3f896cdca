// What Vite and its plugins read to compile each module, beyond the module's own file: the folders of an
// `import.meta.glob`, the sheets of a CSS `@import`, a plugin's data.
import path from 'node:path';
import { intercept, readingInto } from '@faultline/runtime';
import type { Vitest } from 'vitest/node';

/** Compilers of these may read in another thread or process, but they tell Vite's module graph. */
const STYLE = /\.(p?css|postcss|s[ac]ss|less|styl(us)?)\b/;
/** Every verdict rests on these anyway, and which module they are first read for is a matter of chance. */
const SHARED = /^(package\.json|[jt]sconfig.*\.json|.*\.config\.\w+|\.\w+rc(\..*)?)$/;

export class CompilerInputs {
  readonly #byFile = new Map<string, { read: Set<string>; opened: Set<string> }>();
  /** The files that were imported with a query, such as `?raw`. */
  readonly #queried = new Set<string>();
  readonly #compilers: Vitest['vite']['environments'][string][];

  constructor(vitest: Vitest) {
    const servers = new Set([vitest.getRootProject(), ...vitest.projects].map(({ vite }) => vite));
    this.#compilers = [...servers].flatMap((vite) => Object.values(vite.environments ?? { vite }));
    for (const { pluginContainer } of this.#compilers) {
      for (const [hook, idAt] of [['load', 0] as const, ['transform', 1] as const]) {
        intercept(pluginContainer, hook, (original, self, args) => {
          const { read, opened } = this.#readFor(args[idAt] as string);
          return readingInto(read, () => Reflect.apply(original, self, args), opened);
        });
      }
    }
  }

  /** For a trial that has loaded these files. A module with no file of its own may be any trial's. */
  behind(files: string[]): string[] {
    const read = ['', ...files].flatMap((file) => [...(this.#byFile.get(file)?.read ?? []), ...this.#sheetsOf(file)]);
    return read.filter((file) => !SHARED.test(path.basename(file)));
  }

  /** Those of the files, and of what lies behind them, whose text may have become more than their own module's code. */
  textsAmong(files: string[]): string[] {
    const others = ['', ...files].flatMap((module) =>
      [...(this.#byFile.get(module)?.opened ?? [])].filter((file) => file !== module),
    );
    return [...files.filter((file) => this.#queried.has(file)), ...others];
  }

  /**
   * The files whose compiled code may be out of date once this one has changed. Nothing if a plugin has read its text
   * for another module, since the plugin may have kept that, as Vue's does with the types of props.
   */
  restingOn(file: string): string[] | undefined {
    const others = [...this.#byFile].filter(([module]) => module !== file);
    if (others.some(([, { opened }]) => opened.has(file))) return undefined;
    const readers = others.filter(([module, { read }]) => read.has(file) || this.#sheetsOf(module).includes(file));
    return [file, ...readers.map(([module]) => module).filter(Boolean)];
  }

  #readFor(id: string): { read: Set<string>; opened: Set<string> } {
    const name = id.replace(/[?#].*/s, '');
    const file = path.isAbsolute(name) ? path.normalize(name) : '';
    if (name !== id) this.#queried.add(file);
    if (!this.#byFile.has(file)) this.#byFile.set(file, { read: new Set(), opened: new Set() });
    return this.#byFile.get(file)!;
  }

  #sheetsOf(file: string): string[] {
    return this.#compilers
      .flatMap(({ moduleGraph }) => [...(moduleGraph.getModulesByFile(withSlashes(file)) ?? [])])
      .flatMap(({ id, importedModules }) => (STYLE.test(id ?? '') ? [...importedModules] : []))
      .flatMap((imported) => (imported.file ? path.normalize(imported.file) : []));
  }
}

/** As Vite names files. */
export function withSlashes(file: string): string {
  return file.replaceAll(path.sep, '/');
}
