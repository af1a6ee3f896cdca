// Lists a script's functions with their cyclomatic complexity, counted as ESLint's `complexity` rule counts it.
import type * as t from '@babel/types';
import type { FunctionInfo } from '@faultline/api';
import type { SourceText } from '@faultline/plugin-kit';
import { functionName } from '../syntax/names.js';
import type { Script } from '../syntax/parse.js';
import { locate } from '../syntax/text.js';
import { byPlace, child, isField, isFunction, isLoop, type Path } from '../syntax/tree.js';

const FORKS = new Set([
  'IfStatement',
  'ConditionalExpression',
  'LogicalExpression',
  'CatchClause',
  'AssignmentPattern',
]);

export function displayName(path: Path): string {
  return path.node.type === 'StaticBlock' ? '(static block)' : (functionName(path) ?? '(anonymous)');
}

function forks(node: t.Node): boolean {
  if (node.type === 'SwitchCase') return !!node.test;
  if (node.type === 'AssignmentExpression') return /^(&&|\|\||\?\?)=$/.test(node.operator);
  if (node.type === 'OptionalMemberExpression' || node.type === 'OptionalCallExpression') return node.optional;
  return FORKS.has(node.type) || isLoop(node);
}

/** A field's value and a static block run on their own, as functions do. */
function isUnit({ node, key, parent }: Path): boolean {
  return isFunction(node) || node.type === 'StaticBlock' || (key === 'value' && isField(parent!.node));
}

/** `emptiers` has the id of the mutant that takes away an arrow function or a block. */
export function measureFunctions(source: SourceText, script: Script, emptiers: Map<Path, string>): FunctionInfo[] {
  const complexities = new Map<Path, number>();
  const owners = new Map<Path | undefined, Path | undefined>();
  for (const path of script.paths) {
    // A method's computed key and decorators run outside it.
    const isOutside = (path.key === 'key' || path.key === 'decorators') && isFunction(path.parent!.node);
    const owner = isUnit(path) ? path : owners.get(isOutside ? path.parent!.parent : path.parent);
    owners.set(path, owner);
    if (owner) complexities.set(owner, (complexities.get(owner) ?? 1) + Number(forks(path.node)));
  }
  return [...complexities]
    .filter(([{ node }, complexity]) => isFunction(node) || complexity > 1)
    .sort(([one], [other]) => byPlace(one, other))
    .map(([path, complexity]) => ({
      name: displayName(path),
      location: locate(source, path),
      complexity,
      bodyMutantId: emptiers.get(path) ?? emptiers.get(child(path, 'body') ?? path),
    }));
}
