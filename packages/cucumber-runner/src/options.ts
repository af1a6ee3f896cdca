export interface CucumberOptions {
  features?: string[];
  profile?: string;
  tags?: string[];
}

const strings = (description: string): object => ({ description, type: 'array', items: { type: 'string' } });

export const faultlineOptionsSchema = {
  properties: {
    cucumber: {
      description: "Settings for Cucumber, on top of the project's own config.",
      type: 'object',
      default: {},
      additionalProperties: false,
      properties: {
        features: strings('Globs of the feature files, as given to `cucumber-js`. Absent: those of its config.'),
        profile: { description: "The profile of Cucumber's config to use, as with its `--profile`.", type: 'string' },
        tags: strings('Tag expressions that a scenario must all match, as with `--tags`.'),
      },
    },
  },
};
