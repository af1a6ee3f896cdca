import type { PluginDescriptor } from '@faultline/api';
import { constantConditionChecker } from './checker.js';
import { folderExecutor } from './executor.js';
import { invariantIgnorer } from './ignorer.js';
import { roundingSource } from './mutant-source.js';
import { nullMutator } from './mutator.js';
import { proposerFromFile } from './proposer.js';
import { SurvivorsReporter } from './reporter.js';
import { exportsRunner } from './runner.js';

export const faultlinePlugins: PluginDescriptor[] = [
  { kind: 'Reporter', name: 'survivors', injectableClass: SurvivorsReporter },
  { kind: 'Ignore', name: 'invariants', value: invariantIgnorer },
  { kind: 'Mutator', name: 'NullLiteral', value: nullMutator },
  { kind: 'MutantSource', name: 'rounding', value: roundingSource },
  { kind: 'Checker', name: 'no-constant-condition', value: constantConditionChecker },
  { kind: 'TestRunner', name: 'exports', factory: exportsRunner },
  { kind: 'Executor', name: 'folder', factory: folderExecutor },
  { kind: 'Proposer', name: 'drafts', factory: proposerFromFile },
];

export const faultlineOptionsSchema = {
  properties: {
    survivorsFile: {
      description: 'Where the `survivors` reporter writes.',
      type: 'string',
      default: 'reports/survivors.txt',
    },
    queueFolder: {
      description: 'The folder that a run and its workers share.',
      type: 'string',
      default: 'reports/queue',
    },
  },
};
