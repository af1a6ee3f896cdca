export interface MochaOptions {
  spec?: string[];
  ignore?: string[];
  file?: string[];
  require?: string[];
  extension?: string[];
  config?: string;
  package?: string;
  'no-config'?: boolean;
  'no-package'?: boolean;
  'async-only'?: boolean;
  ui?: string;
  grep?: string;
}

const strings = (description: string): object => ({ description, type: 'array', items: { type: 'string' } });
const obsolete = (type: string): object => ({
  description: 'Has no effect: Mocha no longer reads `mocha.opts`.',
  type,
});

export const faultlineOptionsSchema = {
  properties: {
    mochaOptions: {
      description: "Settings for Mocha, on top of the project's own `.mocharc` and `package.json`.",
      type: 'object',
      default: {},
      additionalProperties: false,
      properties: {
        spec: strings("The test files, in place of those in Mocha's config."),
        ignore: strings('Globs of files to leave out.'),
        file: strings('Files to load before the test files.'),
        require: strings('Modules to load first.'),
        extension: strings('The extensions of test files.'),
        config: { description: "The path of Mocha's config file.", type: 'string' },
        package: { description: "The path of a `package.json` that holds Mocha's config.", type: 'string' },
        'no-config': { description: 'Read no Mocha config file.', type: 'boolean' },
        'no-package': { description: 'Read no Mocha config from `package.json`.', type: 'boolean' },
        'async-only': { description: 'Fail tests that take no callback and return no promise.', type: 'boolean' },
        ui: { description: 'The interface, such as `bdd` or `tdd`.', type: 'string' },
        grep: { description: 'Run only the tests whose names match.', type: 'string' },
        opts: obsolete('string'),
        'no-opts': obsolete('boolean'),
      },
    },
  },
};
