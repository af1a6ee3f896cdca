export interface TapOptions {
  testFiles?: string[];
  nodeArgs?: string[];
  forceBail?: boolean;
}

const strings = (description: string): object => ({ description, type: 'array', items: { type: 'string' } });

export const faultlineOptionsSchema = {
  properties: {
    tap: {
      description: 'Settings for the `tap` runner.',
      type: 'object',
      default: {},
      additionalProperties: false,
      properties: {
        testFiles: strings(
          'Globs of the test files. Default: those of the test script, or else every script in a test folder or with a test name.',
        ),
        nodeArgs: strings(
          "Node's arguments for running one test file, which stands at `{{testFile}}` or else comes last. Default: what the project's framework needs.",
        ),
        forceBail: {
          description: "End a test file's process at its first failure, unless `disableBail` is set.",
          type: 'boolean',
          default: true,
        },
      },
    },
  },
};
