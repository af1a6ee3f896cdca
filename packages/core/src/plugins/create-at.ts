// Builds a plugin in whichever process is to run it. Workers import this, so it must stay light.
import type { PluginDescriptor, PluginInterfaces, PluginKind } from '@faultline/api';
import { isUserError, messageOf, optionsError } from '@faultline/plugin-kit';
import type { CreationContext } from './context.js';
import { descriptorIn, KIND_NOUNS, loadModule } from './module.js';

/** Plain JSON, from which another process can build the plugin. */
export interface PluginAddress<Kind extends PluginKind = PluginKind> {
  kind: Kind;
  name: string;
  /** The module's `file:` URL. */
  url: string;
}

export async function createPluginAt<Kind extends PluginKind>(
  { kind, name, url }: PluginAddress<Kind>,
  context: CreationContext,
): Promise<PluginInterfaces[Kind]> {
  const { options, getLogger } = context;
  const module = await loadModule(url);
  const descriptor = descriptorIn(module, kind, name);
  if (!descriptor) throw optionsError(`${url} no longer has the ${KIND_NOUNS[kind]} "${name}". Start the run again.`);
  const tokens = { options, getLogger, logger: getLogger(name) };
  if (!module.forStryker) return (await build(descriptor, tokens)) as PluginInterfaces[Kind];
  const { adaptStrykerPlugin } = await import('./stryker/adapt.js');
  return (await adaptStrykerPlugin(descriptor, context, (own) =>
    build(descriptor, { ...tokens, ...own }),
  )) as PluginInterfaces[Kind];
}

async function build(descriptor: PluginDescriptor, tokens: Record<string, unknown>): Promise<unknown> {
  if ('value' in descriptor) return descriptor.value;
  const { createInjector } = await import('typed-inject');
  let injector = createInjector();
  for (const [token, value] of Object.entries(tokens)) injector = injector.provideValue(token, value);
  try {
    // The tokens that a plugin asks for are known only now, so typed-inject cannot check them at compile time.
    return 'factory' in descriptor
      ? await injector.injectFunction(descriptor.factory as () => unknown)
      : injector.injectClass(descriptor.injectableClass as new () => unknown);
  } catch (error) {
    const cause = (error as Error | undefined)?.cause ?? error;
    if (isUserError(error)) throw error;
    if (isUserError(cause)) throw cause;
    const known = /^No provider found/.test(messageOf(cause))
      ? ` It can ask for: ${Object.keys(tokens).join(', ')}.`
      : '';
    throw optionsError(
      `Cannot create the ${KIND_NOUNS[descriptor.kind]} "${descriptor.name}": ${messageOf(cause)}${known}`,
    );
  }
}
