// Faultline's own plugin packages. Knowing what each holds lets a run import only those that it uses,
// and name the one to install when it is missing.
import type { PluginKind } from '@faultline/api';

export interface CatalogueEntry {
  package: string;
  kind: PluginKind;
  names: string[];
  /** The top-level options that it adds. */
  options: string[];
}

const entry = (folder: string, kind: PluginKind, names: string[], options: string[] = []): CatalogueEntry => ({
  package: `@faultline/${folder}`,
  kind,
  names,
  options,
});
const runner = (name: string, ...options: string[]): CatalogueEntry =>
  entry(`${name}-runner`, 'TestRunner', [name], options);
const reporter = (name: string, ...options: string[]): CatalogueEntry =>
  entry(`${name}-reporter`, 'Reporter', [name], options);

export const catalogue: readonly CatalogueEntry[] = [
  runner('mocha', 'mochaOptions'),
  runner('jest', 'jest'),
  runner('vitest', 'vitest'),
  runner('node-test', 'nodeTest'),
  runner('jasmine', 'jasmineConfigFile'),
  runner('karma', 'karma'),
  runner('ava'),
  runner('bun'),
  runner('cucumber', 'cucumber'),
  runner('tap', 'tap'),
  runner('command', 'commandRunner'),
  entry('typescript-checker', 'Checker', ['typescript'], ['typescriptChecker', 'tsconfigFile']),
  reporter('clear-text', 'clearTextReporter'),
  entry('progress-reporter', 'Reporter', ['progress', 'progress-append-only', 'dots']),
  reporter('html', 'htmlReporter'),
  entry('json-reporter', 'Reporter', ['json', 'event-recorder'], ['jsonReporter', 'eventReporter']),
  reporter('markdown', 'markdownReporter'),
  reporter('sarif', 'sarifReporter'),
  reporter('dashboard', 'dashboard'),
  reporter('coverage', 'coverageReporter'),
  reporter('risk', 'riskReporter'),
  entry('llm-mutator', 'MutantSource', ['llm', 'mutants-file'], ['llm']),
  entry('replay-proposer', 'Proposer', ['replay'], ['replayProposer']),
  entry('llm-proposer', 'Proposer', ['llm'], ['llm', 'llmProposer']),
  entry('bullmq-executor', 'Executor', ['bullmq'], ['bullmq']),
];

export function catalogueEntry(kind: PluginKind, name: string): CatalogueEntry | undefined {
  return catalogue.find((one) => one.kind === kind && one.names.includes(name.toLowerCase()));
}
