// Has a loop tell, when asked, that it begins, and in each turn how far it is from its end. A long loop that nears its
// end gets to finish, and one that never does is stopped early.
import type { ProbeTerm } from '@faultline/api';
import type * as t from '@babel/types';
import type { Scopes } from '../syntax/scopes.js';
import type { Path } from '../syntax/tree.js';
import { onLoop, onTurn, type Output } from './output.js';
import { Terms } from './terms.js';
import { bodyOf, evaluateBefore, evaluateInside } from './ticks.js';

const ORDERS = /^[<>]=?$/;

export function addTurnReport(output: Output, loop: Path, scopes: Scopes): void {
  const body = bodyOf(loop);
  // The body may declare a namesake of a variable in the condition.
  const terms = new Terms(body, scopes);
  const id = output.newSite();
  let gap: ProbeTerm | undefined;
  for (const condition of endingsOf(loop.node as t.Loop)) gap ??= gapOf(condition, terms);
  const turn = onTurn(id, gap ?? ['is'], gap ? terms.variables : []);
  // A loop over a collection has no condition that could show it to be stuck, so each of its turns counts as a beginning.
  const isOverCollection = /^For(In|Of)/.test(loop.node.type);
  evaluateInside(output, body, isOverCollection ? `${turn}, ${onLoop(id)}` : turn);
  if (!isOverCollection) evaluateBefore(output, loop, onLoop(id));
}

/** The parts of the loop's condition, then those of an `if` that leaves it. Comparisons of size tell most. */
function endingsOf(loop: t.Loop): t.Node[] {
  const leaves = (statement: t.Statement): boolean =>
    /^(Break|Return)Statement$/.test(statementsOf(statement).at(-1)?.type ?? '');
  const exits = statementsOf(loop.body).filter((one) => one.type === 'IfStatement' && leaves(one.consequent));
  return [loop, ...exits].flatMap((owner) => {
    const parts = partsOf((owner as t.ForStatement | t.IfStatement).test);
    const isOrder = (part: t.Node): boolean => part.type === 'BinaryExpression' && ORDERS.test(part.operator);
    return [...parts.filter(isOrder), ...parts.filter((part) => !isOrder(part))];
  });
}

function statementsOf(statement: t.Statement): t.Statement[] {
  return statement.type === 'BlockStatement' ? statement.body : [statement];
}

function partsOf(test: t.Node | null | undefined): t.Node[] {
  if (!test || test.type.endsWith('Literal')) return [];
  return test.type === 'LogicalExpression' ? [...partsOf(test.left), ...partsOf(test.right)] : [test];
}

function gapOf(test: t.Node, terms: Terms): ProbeTerm | undefined {
  const counterOf = (node: t.Node): ProbeTerm | undefined =>
    terms.of(node.type === 'UpdateExpression' ? node.argument : node);
  if (test.type !== 'BinaryExpression' || !/^([<>]=?|[!=]==?)$/.test(test.operator)) return counterOf(test);
  const [left, right] = [counterOf(test.left), counterOf(test.right)];
  return left && right && ['-', left, right];
}
