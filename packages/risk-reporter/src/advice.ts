// What to do about a function, in a sentence or two.
import type { Location, MutantStatus } from '@faultline/api';
import { counted } from '@faultline/plugin-kit/report';
import type { FunctionRisk } from './function-risk.js';
import { bandOf } from './crap.js';

interface OwnMutant {
  status: MutantStatus;
  mutatorName: string;
  location: Location;
}

/** What a test must do to kill the survivors of a mutator. */
const CURES: Record<string, string> = {
  EqualityOperator: 'test the values on and beside each boundary',
  ConditionalExpression: 'check a case where each condition holds, and one where it does not',
  LogicalOperator: 'test each part of its conditions alone',
  BooleanLiteral: 'check both outcomes of its flags and negations',
  StringLiteral: 'assert on the exact text',
  Regex: 'test inputs that almost match',
  ArithmeticOperator: 'assert on exact results, for numbers other than 0 and 1',
  BlockStatement: 'assert on what each block does',
  CallExpression: 'assert on the effect of each call',
  ObjectLiteral: 'assert on the contents of the objects that it builds',
  ArrayDeclaration: 'assert on the contents of the arrays that it builds',
  OptionalChaining: 'test it with missing values',
};
const MOST_LINES = 4;

export function adviceFor(risk: Omit<FunctionRisk, 'advice'>, mutants: OwnMutant[]): string {
  if (risk.mutationScore === null) return 'None of its mutants has a verdict that counts.';
  const survivors = mutants.filter(({ status }) => status === 'Survived');
  const unreached = mutants.filter(({ status }) => status === 'NoCoverage');
  const steps: string[] = [];
  if (risk.pseudoTested) {
    steps.push('Tests run it, yet pass with its whole body gone: assert on what it returns or changes.');
  } else if (!risk.mutants.detected && !survivors.length && !risk.coverage) {
    steps.push('No test runs it: write one, or delete it if nothing uses it.');
  } else {
    const reach = unreached.length ? [`Add cases that reach ${linesOf(unreached)}.`] : [];
    const check = survivors.length
      ? [`${counted(survivors.length, 'survivor')} on ${linesOf(survivors)}: ${cureFor(survivors)}.`]
      : [];
    steps.push(...(unreached.length > survivors.length ? [...reach, ...check] : [...check, ...reach]));
  }
  // CRAP is never less than complexity.
  const floor = bandOf(risk.complexity);
  if (floor === 'high' || floor === 'critical') steps.push(`Split it: its complexity alone makes the risk ${floor}.`);
  return steps.join(' ') || 'The tests notice every mutant.';
}

function cureFor(survivors: OwnMutant[]): string {
  const counts = new Map<string, number>();
  for (const { mutatorName } of survivors) counts.set(mutatorName, (counts.get(mutatorName) ?? 0) + 1);
  const [commonest] = [...counts].sort((one, other) => other[1] - one[1])[0]!;
  return Object.hasOwn(CURES, commonest) ? CURES[commonest]! : 'assert on more of its result';
}

function linesOf(mutants: OwnMutant[]): string {
  const lines = [...new Set(mutants.map(({ location }) => location.start.line))];
  const rest = lines.length > MOST_LINES ? ` and ${lines.length - MOST_LINES} more` : '';
  return `${lines.length === 1 ? 'line' : 'lines'} ${lines.slice(0, MOST_LINES).join(', ')}${rest}`;
}
