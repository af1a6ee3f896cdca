export const POOLS = ['forks', 'threads', 'vmForks', 'vmThreads'];

export interface VitestOptions {
  configFile?: string;
  dir?: string;
  project?: string[];
  pool?: string;
}

export const faultlineOptionsSchema = {
  properties: {
    vitest: {
      description: "Settings for Vitest, on top of the project's own config.",
      type: 'object',
      default: {},
      additionalProperties: false,
      properties: {
        configFile: { description: "The path of Vitest's config file. Absent: Vitest finds it.", type: 'string' },
        dir: { description: 'The folder in which Vitest looks for test files, as with its `--dir`.', type: 'string' },
        project: {
          description: "The Vitest projects to run, as with Vitest's `--project`. Absent: all of them.",
          type: 'array',
          items: { type: 'string' },
        },
        pool: { description: "A pool in place of the one in Vitest's config.", type: 'string', enum: POOLS },
        related: {
          description:
            'Go on without a test file that fails with no mutant, if it imports no file in `mutate`. It is on with a StrykerJS config.',
          type: 'boolean',
        },
      },
    },
  },
};
