export interface JestOptions {
  projectType?: 'custom' | 'create-react-app';
  configFile?: string;
  config?: Record<string, unknown>;
  enableFindRelatedTests?: boolean;
}

export const faultlineOptionsSchema = {
  properties: {
    jest: {
      description: "Settings for Jest, on top of the project's own config.",
      type: 'object',
      default: {},
      additionalProperties: false,
      properties: {
        projectType: {
          description: 'With `create-react-app`, Jest and its config come from `react-scripts`.',
          enum: ['custom', 'create-react-app'],
          default: 'custom',
        },
        configFile: { description: "The path of Jest's config file. Without it, Jest looks for one.", type: 'string' },
        config: { description: "Jest options that replace those in the project's config.", type: 'object' },
        enableFindRelatedTests: {
          description:
            'Run only the test files that import a file in `mutate`, as Jest finds them. Without it, every test file runs once, and then only for the mutants that it reached.',
          type: 'boolean',
        },
      },
    },
  },
};
