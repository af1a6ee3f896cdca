// Runs the built-in mutators over a script.
import type { Script } from '../syntax/parse.js';
import { fitInPlace } from '../syntax/text.js';
import type { Path, Span } from '../syntax/tree.js';
import { ArrowFunction, BlockStatement, CallExpression, ConditionalExpression, pinTest } from './control-flow.js';
import { ArrayDeclaration, BooleanLiteral, NumericLiteral, ObjectLiteral, StringLiteral } from './literals.js';
import { MethodExpression } from './methods.js';
import type { BuiltInMutator, Change, Level, MutatorContext } from './mutator.js';
import * as operators from './operators.js';
import { loadPatternMutator, Regex } from './regex.js';

/** A mutant, before it has an id and a place in the instrumented code. */
export interface Mutation extends Span {
  /** The smallest node that holds the change. Absent outside any script. */
  path: Path | undefined;
  mutatorName: string;
  /** To be written over the span. */
  replacement: string;
  /** A built-in mutant's code, without the guards that `replacement` has against its neighbours. */
  code?: string;
  description?: string;
}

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

const RANK: Record<Level, number> = { basic: 0, standard: 1, advanced: 2 };

/** Code whose values a compiler needs to know. */
const NEVER_MUTATED = new Set(['Decorator', 'TSEnumDeclaration', 'EnumDeclaration']);

export function isStatementLike({ node }: Path): boolean {
  return node.type.endsWith('Statement') || node.type === 'SwitchCase';
}

export async function findMutations(text: string, script: Script, wanted: Level): Promise<Mutation[]> {
  const context = { text, mutatePattern: await loadPatternMutator(script.paths) };
  const mutations: Mutation[] = [];
  let standardCount = 0;

  const add = (path: Path, mutatorName: string, changes: Change[]): void => {
    for (const change of changes) {
      const { code, level } = typeof change === 'string' ? { code: change, level: 'standard' as const } : change;
      if (level !== 'advanced') standardCount++;
      if (RANK[level] > RANK[wanted]) continue;
      const replacement = isStatementLike(path) ? code : fitInPlace(text, path, code);
      mutations.push({ path, start: path.start, end: path.end, mutatorName, replacement, code });
    }
  };

  const visit = (path: Path): void => {
    if (NEVER_MUTATED.has(path.node.type)) return;
    const countBefore = standardCount;
    for (const inner of path.children) visit(inner);
    add(path, 'ConditionalExpression', pinTest(path) ?? []);
    for (const [name, mutate] of BY_NODE_TYPE.get(path.node.type) ?? []) {
      if (name !== 'CallExpression' || standardCount === countBefore) add(path, name, mutate(path, context));
    }
  };

  visit(script.root);
  return mutations;
}
