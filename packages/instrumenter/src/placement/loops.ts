// Has each turn of a loop tell, when asked, how far the loop is from its end. A long loop that nears it gets to finish.
import type { ProbeTerm } from '@faultline/api';
import type * as t from '@babel/types';
import type { Scopes } from '../syntax/scopes.js';
import type { Path } from '../syntax/tree.js';
import { onTurn, type Output } from './output.js';
import { Terms } from './terms.js';
import { bodyOf, evaluateInside } from './ticks.js';

export function addTurnReport(output: Output, loop: Path, scopes: Scopes): void {
  const { test } = loop.node as t.ForStatement;
  const body = bodyOf(loop);
  // The body may declare a namesake of a variable in the condition.
  const terms = new Terms(body, scopes);
  const gap = test ? gapOf(test, terms) : undefined;
  evaluateInside(output, body, onTurn(output.newSite(), gap ?? ['is'], gap ? terms.variables : []));
}

function gapOf(test: t.Node, terms: Terms): ProbeTerm | undefined {
  const counterOf = (node: t.Node): ProbeTerm | undefined =>
    terms.of(node.type === 'UpdateExpression' ? node.argument : node);
  if (test.type === 'LogicalExpression' && test.operator === '&&') return gapOf(test.left, terms);
  if (test.type !== 'BinaryExpression' || !/^([<>]=?|!==?)$/.test(test.operator)) return counterOf(test);
  const [left, right] = [counterOf(test.left), counterOf(test.right)];
  return left && right && ['-', left, right];
}
