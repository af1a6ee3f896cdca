import { optionsError } from '@faultline/plugin-kit';
import type { Values } from './json-schema.js';
import { readManifest, dependenciesOf } from './project.js';

export async function detectRunner(root: string): Promise<{ options: Values; evidence: string }> {
  const manifest = await readManifest(root);
  const names = ['vitest', 'jest', 'mocha', 'karma', 'jasmine', 'tap'];
  const testRunner =
    names.find((n) => manifest.scripts?.test?.includes(n)) ?? names.find((n) => dependenciesOf(manifest).includes(n));
  if (!testRunner) throw optionsError('Cannot tell which test runner this project uses. Name it with --testRunner.');
  return { options: { testRunner }, evidence: 'package.json' };
}
