// Links and evaluates ES modules as Node does, but from functions that were compiled once, and which can be run again.
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import vm from 'node:vm';
import { nextTurn } from '../clock.js';
import { noteInput } from '../file-watch.js';
import { watchExports } from '../process-state.js';
import { type Converted, convertModule, type Getter, type ModuleFunction, type ModuleRequest } from './convert.js';
import { stampOf } from './files.js';
import { Instance } from './instance.js';
import { KeptModules } from './kept-modules.js';
import { Lookup, type Resolved, type Source } from './lookup.js';
import { exportsOfCommonJs } from './namespace.js';
import { remembered } from './shared-cache.js';

/** What the loader as a whole decides. */
export interface EsModuleHost {
  /** Whether the file is part of the framework or of a compiler, of which there must be no second copy. */
  isShared(file: string): boolean;
  require(file: string): unknown;
  /** Wraps the evaluation of each file. */
  evaluating<Result>(file: string, evaluate: () => Result): Result;
}

type Compiled = Source & { stamp: string; module?: Converted & { make: ModuleFunction }; requested?: Resolved[] };

export class EsModules {
  readonly lookup = new Lookup();
  #instances = new Map<string, Instance>();
  readonly #compiled = new Map<string, Compiled>();
  /** The modules that no reset drops: Node's own, and the shared ones. */
  readonly #lasting = new Map<string, Instance>();
  readonly #kept = new KeptModules<Instance>((url) => (url.startsWith('file:') ? fileURLToPath(url) : ''));
  /** A module with top-level await takes a moment to stop after its first step. Until then it cannot begin at once. */
  readonly #hoisting: unknown[] = [];

  constructor(private readonly host: EsModuleHost) {}

  reset(keptPackages?: readonly string[]): void {
    for (const [url, instance] of this.#instances)
      if (instance.file && this.host.isShared(instance.file)) this.#lasting.set(url, instance);
    const evaluated = [...this.#instances].filter(([, { isEvaluated }]) => isEvaluated);
    this.#instances = new Map(this.#kept.carryOver(evaluated, keptPackages));
  }

  async import(request: ModuleRequest, parentURL: string): Promise<unknown> {
    await this.lookup.prepare();
    const resolved = this.lookup.resolve(request, parentURL);
    const seen = new Set([resolved.url]);
    for (let next = [resolved]; next.length > 0;) {
      const unknown = next.filter(({ url }) => !this.#instanceAt(url));
      const loading = unknown.filter((one) => !this.#isCompiled(one));
      if (loading.length > 0) await Promise.all(loading.map((one) => this.#load(one)));
      next = unknown.flatMap((one) => this.#requestedBy(one)).filter(({ url }) => !seen.has(url) && seen.add(url));
    }
    const instance = this.#link(resolved);
    for (const step of this.#hoisting.splice(0)) await step;
    await instance.evaluate();
    return instance.namespace;
  }

  /** For the `import()` calls in the module at this URL. */
  importerFor(parentURL: string): Parameters<ModuleFunction>[0] {
    return async (specifier, options) => {
      const request = {
        specifier: `${specifier as string}`,
        type: (options as ImportCallOptions | undefined)?.with?.type,
      };
      await this.lookup.prepare();
      // Node would have to read the file, so that whatever else is due comes first.
      if (!this.#instanceAt(this.lookup.resolve(request, parentURL).url)) await nextTurn();
      return this.import(request, parentURL);
    };
  }

  /** What `require` gives for an ES module. `source` is what the `require` hooks have made of its file. */
  require(file: string, source?: Source): unknown {
    const resolved = { url: pathToFileURL(file).href, file, format: 'module' };
    if (source && !this.#isCompiled(resolved)) this.#compile(resolved, source);
    const instance = this.#link(resolved);
    if (instance.hasTopLevelAwait()) {
      const message = `require() cannot be used on an ESM graph with top-level await. Use import() instead.\n${file}`;
      throw Object.assign(new Error(message), { code: 'ERR_REQUIRE_ASYNC_MODULE' });
    }
    void instance.evaluate();
    return instance.required;
  }

  #instanceAt(url: string): Instance | undefined {
    return this.#instances.get(url) ?? this.#lasting.get(url);
  }

  #isNodes({ url, file }: Resolved): boolean {
    return file ? this.host.isShared(file) : url.startsWith('node:');
  }

  #isCompiled({ url, file }: Resolved): boolean {
    return this.#compiled.get(url)?.stamp === (file ? stampOf(file) : '');
  }

  async #load(resolved: Resolved): Promise<void> {
    if (!this.#isNodes(resolved)) {
      const source = await this.lookup.load(resolved);
      if (/^(module|json|commonjs|addon)/.test(source.format)) return this.#compile(resolved, source);
    }
    const { url, file, type } = resolved;
    const namespace = (await import(url, type ? { with: { type } } : undefined)) as Record<string, unknown>;
    if (!file) watchExports(url, namespace.default);
    this.#lasting.set(url, Instance.of(namespace));
  }

  #compile({ url, file }: Resolved, { format, text }: Source): void {
    const stamp = file ? stampOf(file) : '';
    if (format !== 'module') return void this.#compiled.set(url, { stamp, format, text: file ? undefined : text });
    const { code, ...converted } = remembered(convertModule, text!);
    const make = new vm.Script(code, { filename: url, lineOffset: -1 }).runInThisContext() as ModuleFunction;
    this.#compiled.set(url, { stamp, format, module: { ...converted, code: '', make } });
  }

  #requestedBy({ url }: Resolved): Resolved[] {
    const compiled = this.#compiled.get(url);
    if (!compiled?.module) return [];
    return (compiled.requested ??= compiled.module.requests.map((request) => this.lookup.resolve(request, url)));
  }

  /** Makes the instances that the module needs, and binds their imports. If that fails, none of them is left. */
  #link(root: Resolved): Instance {
    const made = new Map<string, Instance>();
    const instanceOf = (resolved: Resolved): Instance => {
      let instance = this.#instanceAt(resolved.url) ?? made.get(resolved.url);
      if (instance) return instance;
      made.set(resolved.url, (instance = this.#instantiate(resolved)));
      instance.requested = this.#requestedBy(resolved).map(instanceOf);
      return instance;
    };
    const instance = instanceOf(root);
    for (const one of made.values()) one.bind();
    for (const [url, one] of made) this.#instances.set(url, one);
    return instance;
  }

  #instantiate(resolved: Resolved): Instance {
    const { url, file } = resolved;
    if (this.#isNodes(resolved)) return Instance.from(() => importedFrom(this.host.require(file ?? url)));
    if (!this.#compiled.has(url)) this.#compile(resolved, this.lookup.read(resolved));
    if (file) noteInput(file);
    const { format, text, module } = this.#compiled.get(url)!;
    if (format === 'json') return Instance.of({ default: file ? this.host.require(file) : JSON.parse(text!) });
    if (!module) return Instance.from(() => exportsOfCommonJs(this.host.require(file!)));
    let [meta, getters]: [object | undefined, Getter[]] = [undefined, []];
    const [bind, steps] = module.make(
      this.importerFor(url),
      () => (meta ??= this.#metaOf(resolved)),
      (given) => (getters = given),
    );
    const hoisted = steps.next();
    if (module.hasTopLevelAwait) this.#hoisting.push(hoisted);
    const around = <Result>(evaluate: () => Result): Result =>
      file ? this.host.evaluating(file, evaluate) : evaluate();
    return new Instance(file, { ...module, getters, bind, around, run: () => steps.next() });
  }

  #metaOf({ url, file }: Resolved): object {
    const resolve = (specifier: string): string => {
      try {
        return this.lookup.resolve({ specifier }, url).url;
      } catch (error) {
        // A path resolves whether or not there is a file.
        if (/^(\.{0,2}\/|file:)/.test(specifier)) return new URL(specifier, url).href;
        throw error;
      }
    };
    const place = file && { filename: file, dirname: path.dirname(file) };
    return Object.assign(Object.create(null) as object, place, { resolve, url });
  }
}

/** What importing a module gives, from what Node's own `require` has given. */
function importedFrom(required: unknown): Record<string, unknown> {
  const isNamespace = (required as Record<symbol, unknown> | undefined)?.[Symbol.toStringTag] === 'Module';
  return isNamespace ? (required as Record<string, unknown>) : exportsOfCommonJs(required);
}
