import { runnerConformance } from '@faultline/test-helpers';
import { describe, it } from 'vitest';
import { installed } from './support.js';

describe.each(['10', '12'])('Mocha %s', (mocha) => {
  runnerConformance(it, { config: { testRunner: 'mocha' }, dependenciesFrom: installed({ mocha }) });
});
