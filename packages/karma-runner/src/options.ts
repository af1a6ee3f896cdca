export interface KarmaOptions {
  projectType?: 'custom' | 'angular-cli';
  configFile?: string;
  config?: Record<string, unknown>;
  ngConfig?: { testArguments?: Record<string, string> };
}

export const faultlineOptionsSchema = {
  properties: {
    karma: {
      description: 'Settings of the `karma` runner.',
      type: 'object',
      default: {},
      additionalProperties: false,
      properties: {
        projectType: {
          description: 'How Karma is started: `custom` as by `karma start`, `angular-cli` by `ng test`.',
          enum: ['custom', 'angular-cli'],
          default: 'custom',
        },
        configFile: {
          description: "The path of Karma's config file. Without it, the file is looked for.",
          type: 'string',
        },
        config: { description: "Settings for Karma, which overrule those in Karma's config file.", type: 'object' },
        ngConfig: {
          description: 'Settings for `angular-cli` projects.',
          type: 'object',
          additionalProperties: false,
          properties: {
            testArguments: {
              description: 'Flags for `ng test`, by their names without dashes in front.',
              type: 'object',
              additionalProperties: { type: 'string' },
            },
          },
        },
      },
    },
  },
};
