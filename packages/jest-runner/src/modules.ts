// Empties a sandbox of the modules that a trial has loaded, the project's and its dependencies' alike.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { TrialRequest } from '@faultline/api';
import { intercept, isInstalledFile, KeptModules, noteInput, timePackage } from '@faultline/runtime';
import { CIRCUS_FILE, fileTextsOf, forgetCompilations, type Registries } from './jest-internals.js';
import type { Jests } from './jest-packages.js';
import type { Sandbox } from './sandbox.js';

const NODE_MODULES = `${path.sep}node_modules${path.sep}`;

export class Modules {
  #mirror = '';
  /** A module was loaded that tests may have written, so that Jest's copy of its text cannot be trusted. */
  #hasLoadedOutsider = false;
  readonly #kept = { commonJs: new KeptModules<Jests>(), esm: new KeptModules<Jests>(fileOf) };
  readonly #frameworkFiles = new Set<string>();

  constructor(
    private readonly runtime: Sandbox['runtime'],
    private readonly registries: Registries,
  ) {
    intercept(runtime, 'requireModuleOrMock', (require, self, args) => {
      const [from, name = ''] = args as [string, string?];
      const load = (): unknown => Reflect.apply(require, self, args);
      return isDependency(from) ? load() : timePackage(/^(?!node:)(@[^/]+\/)?\w[^/]*/.exec(name)?.[0], load);
    });
    intercept(
      registries.commonJs,
      'set',
      (set, self, args) => (this.#noteFile(args[0] as string), Reflect.apply(set, self, args)),
    );
    intercept(fileTextsOf(runtime) ?? {}, 'clear', (_, self) => {
      const texts = self as Map<string, string>;
      for (const file of texts.keys()) if (!isInstalledFile(file)) texts.delete(file);
    });
    intercept(registries.internal, 'set', (set, self, args) => {
      if (CIRCUS_FILE.test(args[0] as string)) this.#frameworkFiles.add(args[0] as string);
      return Reflect.apply(set, self, args);
    });
  }

  /** Call before a trial. */
  reset({ folders, keptPackages }: TrialRequest, filesHaveChanged: boolean): void {
    const { commonJs, esm, mockShapes, internal } = this.registries;
    for (const key of esm.keys()) this.#noteFile(fileOf(key));
    const kept = {
      commonJs: this.#kept.commonJs.carryOver(
        [...commonJs].filter(([, { loaded }]) => loaded),
        keptPackages,
      ),
      esm: this.#kept.esm.carryOver(
        [...esm].filter(([, { status }]) => status === 'evaluated'),
        keptPackages,
      ),
    };
    if (filesHaveChanged || this.#hasLoadedOutsider) this.runtime.resetModules();
    for (const kind of ['commonJs', 'esm'] as const) {
      this.registries[kind].clear();
      for (const [key, module] of kept[kind]) this.registries[kind].set(key, module);
    }
    forgetCompilations(this.runtime);
    for (const file of mockShapes.keys()) if (!isDependency(file)) mockShapes.delete(file);
    // Circus keeps the tests and its listeners in its modules.
    for (const file of this.#frameworkFiles) internal.delete(file);
    [this.#mirror, this.#hasLoadedOutsider] = [folders.mirror, false];
  }

  #noteFile(file: string): void {
    if (isDependency(file) || !path.isAbsolute(file)) return;
    if (file.startsWith(this.#mirror)) noteInput(file);
    else this.#hasLoadedOutsider = true;
  }
}

function isDependency(file: string): boolean {
  return file.includes(NODE_MODULES);
}

/** ES modules are registered by path or by URL, with any query. */
function fileOf(key: string): string {
  return key.startsWith('file:') ? fileURLToPath(key) : key.split('?', 1)[0]!;
}
