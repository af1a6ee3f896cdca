// The modules of the packages that a trial asks to keep, held back from one trial for the next that asks.
import { manifestIn, packageOf } from './files.js';

export class KeptModules<Loaded> {
  #held = new Map<string, Loaded>();
  #names = '';
  #wereInUse = false;

  /** `fileOf` gives the file for a key of the registry. */
  constructor(private readonly fileOf: (key: string) => string = (key) => key) {}

  /** Call with what the last trial has loaded. Returns the modules that the next begins with. */
  carryOver(loaded: Iterable<[string, Loaded]>, names: readonly string[] = []): ReadonlyMap<string, Loaded> {
    const isAskedAnew = names.length > 0 && (names.join() !== this.#names || this.#held.size === 0);
    if (isAskedAnew) this.#names = names.join();
    // A trial that kept nothing has made a second set of modules, which must not mix with the first.
    if (isAskedAnew || this.#wereInUse) this.#held = this.#choose([...loaded], this.#names.split(','));
    this.#wereInUse = names.length > 0;
    return this.#wereInUse ? this.#held : new Map();
  }

  /** A package holds on to those that it depends on, so the tests must get the same ones. */
  #choose(loaded: [string, Loaded][], names: string[]): Map<string, Loaded> {
    const packages = loaded.map(([key]) => packageOf(this.fileOf(key)));
    const folders = new Map(packages.flatMap((one) => (one ? [[one.name, one.folder]] : [])));
    const kept = new Set(names);
    for (const name of kept)
      for (const other of folders.has(name) ? dependenciesOf(folders.get(name)!) : []) kept.add(other);
    return new Map(loaded.filter((_, index) => kept.has(packages[index]?.name ?? '')));
  }
}

const dependencies = new Map<string, string[]>();

function dependenciesOf(folder: string): string[] {
  if (!dependencies.has(folder)) {
    const manifest = manifestIn(folder) ?? {};
    const fields = ['dependencies', 'peerDependencies', 'optionalDependencies'];
    dependencies.set(
      folder,
      fields.flatMap((field) => Object.keys(manifest[field] ?? {})),
    );
  }
  return dependencies.get(folder)!;
}
