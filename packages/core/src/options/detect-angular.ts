// `ng test` starts whichever framework angular.json names.
import { angularTargets } from '@faultline/plugin-kit/angular';
import type { Values } from '../support/json-schema.js';

/** The options for the runner of the command with these words. Nothing if its builder is of an unknown kind. */
export function angularRunner(folder: string, words: string[]): (Values & { testRunner: string }) | undefined {
  const [target] = angularTargets(folder, words.slice(words.indexOf('test') + 1));
  if (target?.framework === 'karma') return { testRunner: 'karma', karma: { projectType: 'angular-cli' } };
  return target?.framework && { testRunner: target.framework };
}
