// Which module holds which plugin, for one project.
import { fileURLToPath } from 'node:url';
import type { PluginDescriptor, PluginKind } from '@faultline/api';
import { optionsError } from '@faultline/plugin-kit';
import { installCommand } from '../support/manifest.js';
import { didYouMean } from '../support/suggest.js';
import { catalogue, catalogueEntry } from './catalogue.js';
import { packagesMatching, resolvePackage, resolvePlugin } from './find.js';
import { descriptorIn, KIND_NOUNS, loadModule, type LoadedModule } from './module.js';

export interface FoundPlugin {
  module: LoadedModule;
  descriptor: PluginDescriptor;
}

const ALWAYS_LOOKED_FOR = ['@faultline/*', 'faultline-plugin-*', '@*/faultline-plugin-*'];
const NO_PLUGINS = /^@faultline\/(api|core|instrumenter|mcp|plugin-kit|runtime|test-helpers)$/;
const isCatalogued = (name: string): boolean => catalogue.some((entry) => entry.package === name);

export class Registry {
  private constructor(
    readonly root: string,
    /** What the project adds, as opposed to what the catalogue lists. Its plugins win over ours of the same name. */
    readonly added: readonly LoadedModule[],
  ) {}

  static async open(root: string, plugins: readonly string[]): Promise<Registry> {
    const isPattern = (name: string): boolean => name.includes('*');
    const named = plugins.filter((name) => !isPattern(name) && !isCatalogued(name));
    const matched = await packagesMatching(root, [...ALWAYS_LOOKED_FOR, ...plugins.filter(isPattern)]);
    const modules = new Map<string, LoadedModule>();
    for (const name of named) {
      const module = await loadNamed(root, name);
      modules.set(module.url, module);
    }
    for (const name of matched.filter((one) => !isCatalogued(one) && !NO_PLUGINS.test(one))) {
      const url = await resolvePackage(root, name);
      if (url) modules.set(url, await loadModule(url));
    }
    return new Registry(root, [...modules.values()]);
  }

  /** One of the catalogue's packages, if it is installed. */
  async own(packageName: string): Promise<LoadedModule | undefined> {
    const url = await resolvePackage(this.root, packageName);
    return url === undefined ? undefined : loadModule(url);
  }

  async find(kind: PluginKind, name: string): Promise<FoundPlugin> {
    const entry = catalogueEntry(kind, name);
    // A runner for StrykerJS cannot be used, so it must not hide ours.
    const usable = this.added.filter((one) => !(entry && one.forStryker && kind === 'TestRunner'));
    const module = usable.find((one) => descriptorIn(one, kind, name)) ?? (entry && (await this.own(entry.package)));
    const descriptor = module && descriptorIn(module, kind, name);
    if (descriptor) return { module, descriptor };

    const wanted = `${KIND_NOUNS[kind]} "${name}"`;
    if (entry) {
      const command = (await installCommand(this.root, [entry.package + (module ? '@latest' : '')])).join(' ');
      throw optionsError(`The ${wanted} is not installed. Install it with: ${command}`);
    }
    const known = [...catalogue.flatMap((one) => (one.kind === kind ? one.names : [])), ...this.namesAdded(kind)];
    throw optionsError(
      `There is no ${wanted}.${didYouMean(name, known)}${known.length ? ` There are: ${known.join(', ')}.` : ''}\n` +
        'If it comes from a plugin, install that and list its package or path in "plugins".',
    );
  }

  namesAdded(kind: PluginKind): string[] {
    const descriptors = this.added.flatMap((module) => module.descriptors);
    return [...new Set(descriptors.filter((one) => one.kind === kind).map((one) => one.name))];
  }
}

async function loadNamed(root: string, name: string): Promise<LoadedModule> {
  const url = await resolvePlugin(root, name);
  if (!url) {
    const isPackage = /^(@[\w.-]+\/)?\w[\w.-]*$/.test(name) && !/\.[cm]?[jt]s$/.test(name);
    const advice = isPackage
      ? `Install it with: ${(await installCommand(root, [name])).join(' ')}`
      : `Paths start from ${root}.`;
    throw optionsError(`Cannot find the plugin "${name}". ${advice}`);
  }
  const module = await loadModule(url);
  if (module.descriptors.length || module.schema) return module;
  throw optionsError(
    `${fileURLToPath(url)} is listed in "plugins", but exports no "faultlinePlugins". Export an array of that name, or take it off the list.`,
  );
}
