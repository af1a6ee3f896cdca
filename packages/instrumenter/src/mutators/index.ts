// Runs the built-in mutators over a script.
import type * as t from '@babel/types';
import { dottedName } from '../syntax/names.js';
import type { Script } from '../syntax/parse.js';
import { fitInPlace } from '../syntax/text.js';
import { bearsTypes, isStatementLike, type Path } from '../syntax/tree.js';
import { ArrowFunction, BlockStatement, CallExpression, ConditionalExpression, pinTest } from './control-flow.js';
import { ArrayDeclaration, BooleanLiteral, NumericLiteral, ObjectLiteral, StringLiteral } from './literals.js';
import { MethodExpression } from './methods.js';
import type { Mutation } from './mutation.js';
import type { BuiltInMutator, Change, MutatorContext } from './mutator.js';
import * as operators from './operators.js';
import { Regex } from './regex.js';

const MUTATORS: Record<string, BuiltInMutator> = {
  ArithmeticOperator: operators.ArithmeticOperator,
  ArrayDeclaration,
  ArrowFunction,
  AssignmentOperator: operators.AssignmentOperator,
  AwaitExpression: operators.AwaitExpression,
  BlockStatement,
  BooleanLiteral,
  CallExpression,
  ConditionalExpression,
  EqualityOperator: operators.EqualityOperator,
  LogicalOperator: operators.LogicalOperator,
  MethodExpression,
  NumericLiteral,
  ObjectLiteral,
  OptionalChaining: operators.OptionalChaining,
  Regex,
  StringLiteral,
  UnaryOperator: operators.UnaryOperator,
  UpdateOperator: operators.UpdateOperator,
};

/** The built-in mutators of all levels. */
export const mutatorNames: readonly string[] = Object.keys(MUTATORS);

type Mutate = (path: Path, context: MutatorContext) => Change[];

const BY_NODE_TYPE = new Map<string, [name: string, mutate: Mutate][]>();
for (const [name, mutator] of Object.entries(MUTATORS)) {
  for (const [type, mutate] of Object.entries(mutator)) {
    BY_NODE_TYPE.set(type, [...(BY_NODE_TYPE.get(type) ?? []), [name, mutate as Mutate]]);
  }
}

/** Code whose values a compiler needs to know, and tests that live in a source file. */
function isNeverMutated({ node, key, parent }: Path): boolean {
  if (node.type === 'Decorator' || node.type === 'TSEnumDeclaration' || node.type === 'EnumDeclaration') return true;
  if (parent?.node.type === 'IfStatement')
    return key !== 'alternate' && dottedName(parent.node.test) === 'import.meta.vitest';
  const call = parent?.node as t.CallExpression;
  return key === 'arguments' && call.callee.type === 'Import' && call.arguments[1] === node;
}

/** The mutations of all levels, inner ones first. */
export function findMutations(text: string, script: Script): Mutation[] {
  const context = { text, kind: script.kind };
  const mutations: Mutation[] = [];

  const add = (path: Path, mutatorName: string, changes: Change[], isLastResort = false): void => {
    for (const change of changes) {
      const { code, level } = typeof change === 'string' ? { code: change, level: 'standard' as const } : change;
      const replacement = isStatementLike(path) ? code : fitInPlace(text, path, code);
      const { start, end } = path;
      mutations.push({ script, path, start, end, mutatorName, replacement, code, level, isLastResort });
    }
  };

  /** Tells whether there is a type anywhere in the node. */
  const visit = (path: Path): boolean => {
    if (isNeverMutated(path)) return false;
    let holdsTypes = bearsTypes(path.node);
    for (const inner of path.children) holdsTypes = visit(inner) || holdsTypes;
    add(path, 'ConditionalExpression', pinTest(path) ?? []);
    for (const [name, mutate] of BY_NODE_TYPE.get(path.node.type) ?? []) {
      // StrykerJS removes every call that has a type in it, and a team's score has to carry over.
      add(path, name, mutate(path, context), name === 'CallExpression' && !holdsTypes);
    }
    return holdsTypes;
  };

  visit(script.root);
  return mutations;
}
