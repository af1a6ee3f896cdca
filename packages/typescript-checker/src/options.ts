export interface CheckerOptions {
  tsconfigFile?: string;
  typescriptChecker?: { only?: 'all' | 'survivors'; experimentalNativePreview?: boolean };
}

export const faultlineOptionsSchema = {
  properties: {
    tsconfigFile: {
      description: 'The TypeScript config by which mutants are type-checked. Its project references are followed.',
      type: 'string',
      default: 'tsconfig.json',
    },
    typescriptChecker: {
      description: 'Settings of the `typescript` checker.',
      type: 'object',
      default: {},
      additionalProperties: false,
      properties: {
        only: {
          description: 'Which mutants to check: `all`, or just the `survivors` and those that no test reaches.',
          enum: ['all', 'survivors'],
          default: 'all',
        },
        experimentalNativePreview: {
          description: 'Use the TypeScript 7 that is installed as `@typescript/native`, in place of `typescript`.',
          type: 'boolean',
          default: false,
        },
        prioritizePerformanceOverAccuracy: {
          description: 'Has no effect: the checker is always exact.',
          type: 'boolean',
        },
      },
    },
  },
};
