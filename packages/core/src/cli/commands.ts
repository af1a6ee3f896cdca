// The commands. Each imports its code only when it is the one that runs.
import type { FaultlineConfig } from '@faultline/api';
import type { Schema, Values } from '../support/json-schema.js';

export interface Invocation {
  config: FaultlineConfig;
  /** The values of the command's own flags. */
  flags: Values;
  operands: string[];
  signal: AbortSignal;
}

export interface Command {
  summary: string;
  /** What must follow the command's name. Unless that takes all the rest, a config file may come after it. */
  operand?: { name: string; many?: boolean; optional?: boolean };
  flags?: Record<string, Schema>;
  /** `--` does not end the flags. The Mutation Server Protocol puts a server's own after it. */
  takesFlagsAfterDashes?: boolean;
  /** Gives the exit code; nothing means 0. */
  run(invocation: Invocation): Promise<unknown>;
}

const count = (description: string): Schema => ({ description, type: 'integer', minimum: 1 });
const seed: Schema = { description: 'The seed for the random choices, to repeat an earlier run.', type: 'integer' };
const report: Schema = { description: 'The JSON report to read. Without it, that of the last run.', type: 'string' };

export const commands: Record<string, Command> = {
  run: {
    summary: 'Test the mutants, and report those that no test notices.',
    async run({ config, signal }) {
      const { runMutationTest } = await import('../run.js');
      const { interrupted, gateFailures } = await runMutationTest(config, { signal });
      return interrupted ? 130 : gateFailures.length ? 1 : 0;
    },
  },
  init: {
    summary: 'Write a config for this project and install its runner.',
    flags: {
      yes: { description: 'Ask nothing; take what is detected.', type: 'boolean' },
      install: {
        description: 'Install the packages that are missing; `--no-install` only prints the command.',
        type: 'boolean',
      },
    },
    run: async ({ config, flags, signal }) =>
      (await import('../commands/init/init.js')).init(config, { ...flags, signal }),
  },
  watch: {
    summary: 'Test the mutants, and after each save again those that it can affect.',
    run: async ({ config, signal }) => (await import('../commands/watch/watch.js')).watch(config, { signal }),
  },
  list: {
    summary: 'Print the mutants without running any test.',
    flags: { json: { description: 'Print JSON.', type: 'boolean' } },
    run: async ({ config, flags, signal }) => (await import('../commands/list.js')).list(config, { ...flags, signal }),
  },
  show: {
    summary: 'Print one mutant as a diff, with its verdict and the tests that reached it.',
    operand: { name: 'id' },
    flags: { report },
    run: async ({ config, flags, operands, signal }) =>
      (await import('../commands/show.js')).show(config, { ...flags, id: operands[0]!, signal }),
  },
  survivors: {
    summary: "List the last report's undetected mutants with their causes, most valuable first.",
    operand: { name: 'file', many: true, optional: true },
    flags: {
      json: { description: 'Print compact JSON.', type: 'boolean' },
      page: count('Print only this page of 20 survivors.'),
      report,
    },
    run: async ({ config, flags, operands }) =>
      (await import('../commands/agents/survivors.js')).survivors(config, { ...flags, files: operands }),
  },
  verify: {
    summary: 'Judge some mutants again, or all undetected ones, and update the last report.',
    operand: { name: 'id', many: true, optional: true },
    flags: { report },
    run: async ({ config, flags, operands, signal }) =>
      (await import('../commands/verify.js')).verifyCommand(config, { ...flags, ids: operands, signal }),
  },
  accept: {
    summary: 'Record equivalent or known mutants in faultline.accepted.json.',
    operand: { name: 'id', many: true, optional: true },
    flags: {
      reason: { description: 'Why the mutants with these ids are equivalent. They leave the score.', type: 'string' },
      all: {
        description: "Record the last report's undetected mutants as known. They stay in the score.",
        type: 'boolean',
      },
      prune: { description: 'Drop the entries whose mutants are now killed, or gone.', type: 'boolean' },
      report,
    },
    run: async ({ config, flags, operands, signal }) =>
      (await import('../commands/accept.js')).acceptCommand(config, { ...flags, ids: operands, signal }),
  },
  audit: {
    summary: "Check the last report's verdicts against the project's plain test command.",
    flags: {
      sample: count('Check this many mutants, chosen at random.'),
      seed,
      command: { description: 'The plain test command.', type: 'string' },
      report,
    },
    run: async ({ config, flags, signal }) =>
      (await import('../commands/audit/audit.js')).audit(config, { ...flags, signal }),
  },
  suggest: {
    summary: 'Print a patch of verified tests that kill some mutants, or any undetected ones.',
    operand: { name: 'id', many: true, optional: true },
    flags: { apply: { description: 'Write the tests into the test files.', type: 'boolean' }, report },
    run: async ({ config, flags, operands, signal }) =>
      (await import('../commands/suggest/suggest.js')).suggest(config, { ...flags, ids: operands, signal }),
  },
  flaky: {
    summary: 'Run the unmutated tests repeatedly, and name those that both pass and fail.',
    flags: {
      runs: count('How many times to run the tests in their own order, and as often shuffled. Default: 10'),
      seed,
    },
    run: async ({ config, flags, signal }) =>
      (await import('../commands/flaky/flaky.js')).flaky(config, { ...flags, signal }),
  },
  merge: {
    summary: 'Join the reports of shards or packages, then run the reporters and the gates.',
    operand: { name: 'reports', many: true },
    run: async ({ config, operands }) => (await import('../commands/merge.js')).merge(config, { reports: operands }),
  },
  serve: {
    summary: 'Serve an editor by the Mutation Server Protocol. The channel is stdio or socket.',
    operand: { name: 'channel' },
    flags: {
      port: { description: "The socket's port; 0 for any that is free.", type: 'integer', minimum: 0, maximum: 65535 },
      address: { description: 'The address to listen on. Default: 127.0.0.1', type: 'string' },
    },
    takesFlagsAfterDashes: true,
    run: async ({ config, flags, operands, signal }) =>
      (await import('../commands/serve/serve.js')).serve(config, { ...flags, channel: operands[0]!, signal }),
  },
  mcp: {
    summary: 'Serve a coding agent by the Model Context Protocol, over standard input and output.',
    run: async ({ config, signal }) => (await import('../commands/agents/mcp.js')).mcp(config, { signal }),
  },
  worker: {
    summary: 'Test batches of mutants for a run that uses an executor.',
    run: async ({ config, signal }) => (await import('../commands/worker.js')).worker(config, { signal }),
  },
};
