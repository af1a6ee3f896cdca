// Builds a plugin as core would, for a test of that plugin alone.
import { format } from 'node:util';
import type { FaultlineConfig, Logger, LogLevel, PluginDescriptor, PluginInterfaces, PluginKind } from '@faultline/api';
import { createInjector } from 'typed-inject';

export interface TestInjector {
  /** What the plugins have logged so far. */
  logged: { level: LogLevel; message: string }[];
  create<Kind extends PluginKind>(
    descriptors: readonly PluginDescriptor[],
    kind: Kind,
    name: string,
  ): PluginInterfaces[Kind];
}

/** Plugins get `options` as they are given here, with no validation and no default but `root`. */
export function testInjector(options: FaultlineConfig = {}): TestInjector {
  const logged: TestInjector['logged'] = [];
  const logger: Record<string, unknown> = {};
  for (const level of ['trace', 'debug', 'info', 'warn', 'error', 'fatal'] as const) {
    logger[level] = (...values: unknown[]): void => void logged.push({ level, message: format(...values) });
    logger[`is${level[0]!.toUpperCase()}${level.slice(1)}Enabled`] = (): boolean => true;
  }
  const injector = createInjector()
    .provideValue('options', { root: process.cwd(), ...options })
    .provideValue('logger', logger as unknown as Logger)
    .provideValue('getLogger', () => logger as unknown as Logger);
  return {
    logged,
    create(descriptors, kind, name) {
      const descriptor = descriptors.find((one) => one.kind === kind && one.name === name);
      if (!descriptor) throw new Error(`There is no ${kind} "${name}" among these descriptors.`);
      if ('value' in descriptor) return descriptor.value as never;
      return (
        'factory' in descriptor
          ? injector.injectFunction(descriptor.factory as () => unknown)
          : injector.injectClass(descriptor.injectableClass as new () => unknown)
      ) as never;
    },
  };
}
