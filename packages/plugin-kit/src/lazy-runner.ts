import type { FactoryPlugin, FaultlineOptions, Logger, TestRunner } from '@faultline/api';

/** Describes a runner whose code is loaded only in the workers that use it, and not by the main process. */
export function lazyRunner(
  name: string,
  load: (options: FaultlineOptions, logger: Logger) => Promise<TestRunner>,
): FactoryPlugin<'TestRunner'> {
  function factory(options: FaultlineOptions, logger: Logger): TestRunner {
    let runner: TestRunner;
    return {
      init: async (mirror) => (runner = await load(options, logger)).init(mirror),
      listTestFiles: () => runner.listTestFiles(),
      open: (files, wish) => runner.open(files, wish),
      forget: async (files) => (await runner.forget?.(files)) ?? false,
      dispose: () => runner?.dispose?.(),
    };
  }
  return { kind: 'TestRunner', name, factory: Object.assign(factory, { inject: ['options', 'logger'] as const }) };
}
