// Rejects the mutants that a lint rule against constant conditions would catch before any test.
import type { Checker, CheckResult, Mutant } from '@faultline/api';

export const constantConditionChecker: Checker = {
  async init() {},
  check: async (mutants) => Object.fromEntries(mutants.map((mutant) => [mutant.id, judge(mutant)])),
};

function judge({ mutatorName, replacement }: Mutant): CheckResult {
  const isConstant = mutatorName === 'ConditionalExpression' && ['true', 'false'].includes(replacement);
  return isConstant ? { status: 'compileError', reason: 'The condition is constant.' } : { status: 'passed' };
}
