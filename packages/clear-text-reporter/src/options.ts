// The options of the `clear-text` reporter.
import { optionSection, type Colors } from '@faultline/plugin-kit/report';

export interface ClearTextOptions {
  allowColor: boolean;
  allowEmojis: boolean;
  logTests: boolean;
  maxTestsToLog: number;
  maxGroups: number;
  maxFiles: number;
  reportTests?: boolean;
  reportMutants: boolean;
  reportScoreTable: boolean;
  skipFull: boolean;
}

export interface Style extends ClearTextOptions {
  root: string;
  colors: Colors;
}

const toggle = (description: string, isOn: boolean): object => ({ description, type: 'boolean', default: isOn });

export const faultlineOptionsSchema = {
  properties: {
    clearTextReporter: optionSection('Settings for the `clear-text` reporter.', {
      allowColor: toggle('Use colours on a terminal.', true),
      allowEmojis: toggle('Put an emoji before each verdict.', false),
      logTests: toggle('Name the tests that each survivor got past.', true),
      maxTestsToLog: { description: 'How many tests `logTests` names.', type: 'integer', minimum: 0, default: 3 },
      maxGroups: {
        description: 'How many groups of undetected mutants to show in full.',
        type: 'integer',
        minimum: 0,
        default: 5,
      },
      maxFiles: {
        description: 'How many files the table lists: those with most undetected mutants.',
        type: 'integer',
        minimum: 0,
        default: 20,
      },
      reportTests: {
        description:
          '`true` lists every test with its kills. `false` leaves out even the lists of weak tests that `disableBail` gives.',
        type: 'boolean',
      },
      reportMutants: toggle('Show the mutants that no test noticed.', true),
      reportScoreTable: toggle('Show the table of files.', true),
      skipFull: toggle('Leave files with a score of 100% out of the table.', false),
    }),
  },
};
