// The plugins of one run.
import type { PluginInterfaces, PluginKind, PluginNeed } from '@faultline/api';
import { messageOf } from '@faultline/plugin-kit';
import type { CreationContext } from './context.js';
import { createPluginAt, type PluginAddress } from './create-at.js';
import type { Registry } from './registry.js';

export class Plugins {
  readonly #registry: Registry;
  readonly #context: CreationContext;
  readonly #created: { name: string; plugin: { dispose?(): unknown } }[] = [];

  constructor(registry: Registry, context: CreationContext) {
    this.#registry = registry;
    this.#context = context;
  }

  /** A new instance each time, which lives until the set-up is disposed. */
  async create<Kind extends PluginKind>(kind: Kind, name: string): Promise<PluginInterfaces[Kind]> {
    const plugin = await createPluginAt(await this.locate(kind, name), this.#context);
    this.#created.push({ name, plugin: plugin as object });
    return plugin;
  }

  async needs(kind: PluginKind, name: string): Promise<readonly PluginNeed[]> {
    return (await this.#registry.find(kind, name)).descriptor.needs ?? [];
  }

  async locate<Kind extends PluginKind>(kind: Kind, name: string): Promise<PluginAddress<Kind>> {
    return { kind, name, url: (await this.#registry.find(kind, name)).module.url };
  }

  /** The plugins of this kind that the project adds. Every Mutator among them is in use; no option lists those. */
  names(kind: PluginKind): string[] {
    return this.#registry.namesAdded(kind);
  }

  async dispose(): Promise<void> {
    for (const { name, plugin } of this.#created.splice(0).reverse()) {
      try {
        await plugin.dispose?.();
      } catch (error) {
        this.#context.getLogger().warn('The plugin "%s" failed to clean up: %s', name, messageOf(error));
      }
    }
  }
}
