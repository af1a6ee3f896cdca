// The options of the `coverage` reporter.
import { fileOption, optionSection } from '@faultline/plugin-kit/report';

export const FORMATS = ['lcov', 'cobertura', 'html', 'text', 'text-summary', 'json', 'json-summary'] as const;
export const MEASURES = ['lines', 'statements', 'branches', 'functions'] as const;

export type Format = (typeof FORMATS)[number];
export type Measure = (typeof MEASURES)[number];
export type CoverageThresholds = Partial<Record<Measure, number>>;

export interface CoverageOptions {
  coverageReporter: { baseDir: string; formats: Format[]; thresholds: CoverageThresholds };
}

const threshold = (measure: Measure): object => ({
  description: `Fail when a smaller percentage of ${measure} is covered.`,
  type: 'number',
  minimum: 0,
  maximum: 100,
});

export const faultlineOptionsSchema = {
  properties: {
    coverageReporter: optionSection('Settings for the `coverage` reporter.', {
      baseDir: fileOption('The folder to write to.', 'reports/coverage'),
      formats: {
        description: `What to write beside \`lcov.info\`: any of ${FORMATS.slice(1).join(', ')}.`,
        type: 'array',
        items: { enum: FORMATS },
        default: [],
      },
      thresholds: optionSection(
        'The least coverage of all files together.',
        Object.fromEntries(MEASURES.map((measure) => [measure, threshold(measure)])),
      ),
    }),
  },
};
