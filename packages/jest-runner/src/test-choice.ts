// The project's own code that has a say in which test files Jest runs.
import { pathToFileURL } from 'node:url';
import { messageOf, testsError } from '@faultline/plugin-kit';
import { defaultOf, type JestPackages, type Jests } from './jest-packages.js';

const OWN_SEQUENCER = /[\\/]@jest[\\/]test-sequencer[\\/]/;

export async function filterOf(jest: JestPackages, { filter, skipFilter }: Jests): Promise<Jests> {
  if (!filter || skipFilter) return undefined;
  const loaded = await blaming('filter', filter, async () => {
    const exported = jest.load(filter);
    await exported.setup?.();
    return exported;
  });
  return (files: string[]) => blaming('filter', filter, () => loaded(files));
}

/** A sequencer may leave files out as well as order them. */
export async function sequenced({ globalConfig, projects }: Jests, tests: Jests[]): Promise<Jests[]> {
  const file: string | undefined = globalConfig.testSequencer;
  if (!file || OWN_SEQUENCER.test(file)) return tests;
  return blaming('testSequencer', file, async () => {
    const Sequencer = defaultOf((await import(pathToFileURL(file).href)).default);
    return new Sequencer({ contexts: projects, globalConfig }).sort(tests);
  });
}

async function blaming(option: string, file: string, work: () => Jests): Promise<Jests> {
  try {
    return await work();
  } catch (error) {
    throw testsError(`Jest's ${option} ${file} failed: ${messageOf(error)}`);
  }
}
