// Gives Vitest 2 the few methods of later versions that the runner calls. It had them under other names.
import type { Inner } from './agent/internals.js';

export function asLaterVitest(vitest: Inner, node: Inner, version: string): void {
  const originals = new WeakMap<object, unknown>();
  const originalsOf = (specifications: object[]): unknown[] => specifications.map((one) => originals.get(one) ?? one);
  const { initializeGlobalSetup } = vitest;
  for (const project of new Set([vitest.getCoreWorkspaceProject(), ...vitest.projects]))
    Object.assign(project, { vite: project.server, name: project.getName() });
  vitest.version ??= version;
  Object.assign(vitest, {
    getRootProject: () => vitest.getCoreWorkspaceProject(),
    initializeGlobalSetup: (specifications: object[]) =>
      initializeGlobalSetup.call(vitest, originalsOf(specifications)),
    runTestSpecifications: (specifications: object[]) => vitest.runFiles(originalsOf(specifications), false),
    async globTestSpecifications(filters: string[]) {
      return (await vitest.globTestFiles(filters)).map((original: Inner) => {
        const [project, moduleId] = original;
        const specification = { project, moduleId, pool: original.pool ?? node.getFilePoolName(project, moduleId) };
        originals.set(specification, original);
        return specification;
      });
    },
    invalidateFile(file: string) {
      for (const { server, vitenode } of vitest.projects) {
        server.moduleGraph.onFileChange(file);
        for (const cache of Object.values<Map<string, unknown>>(vitenode.fetchCaches ?? {})) cache.delete(file);
      }
    },
  });
}
