import { runnerConformance } from '@faultline/test-helpers';
import { describe, it } from 'vitest';
import { jasmineFacts } from '../../packages/jasmine-runner/test/facts.js';
import { conformance } from '../../packages/jasmine-runner/test/support.js';
import { installed } from './support.js';

describe.each(['5.0.2', '6', '7'])('Jasmine %s', (jasmine) => {
  const options = { dependenciesFrom: installed({ jasmine }) };
  runnerConformance(it, { ...conformance, ...options });
  jasmineFacts(options, { findsMjs: jasmine !== '5.0.2' });
});

describe.each(['3.10.0', '4.0.2', '4'])('Jasmine %s', (jasmine) => {
  runnerConformance(it, { ...conformance, dependenciesFrom: installed({ jasmine }) });
});
