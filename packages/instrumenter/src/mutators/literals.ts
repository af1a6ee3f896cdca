// Mutators that change a literal value.
import type * as t from '@babel/types';
import { dottedName } from '../syntax/names.js';
import { textOf } from '../syntax/text.js';
import { isParenthesized, isPlainKey, type Path } from '../syntax/tree.js';
import { advanced, type BuiltInMutator, type Change } from './mutator.js';
import { operandText } from './operators.js';

// The fillers are StrykerJS's, so that the two tools' reports can be compared mutant by mutant.
const TEXT_FILLER = 'Stryker was here!';
const ARRAY_FILLER = '["Stryker was here"]';

/** Parents in which a string is a name, or part of the syntax. */
const NAMING_PARENTS =
  /^(Import|Export|JSXAttribute$|ExpressionStatement$|TSExternalModuleReference$|TSModuleDeclaration$)/;
const NAMING_CALLEES = new Set(['require', 'import', 'Symbol']);
/** Places that take any binary expression without parentheses. */
const LOOSE_KEYS = new Set(['test', 'arguments', 'init', 'value']);

function isName(path: Path): boolean {
  const parent = path.parent?.node;
  if (!parent) return false;
  if (parent.type === 'CallExpression') return NAMING_CALLEES.has(dottedName(parent.callee));
  if (parent.type === 'ObjectProperty' || parent.type === 'ClassProperty') return path.key === 'key';
  return isPlainKey(path) || NAMING_PARENTS.test(parent.type);
}

/** White space between JSX children, such as the `{' '}` that a formatter writes where it breaks a line. */
function isLayout({ parent }: Path, text: string): boolean {
  return parent?.node.type === 'JSXExpressionContainer' && parent.key === 'children' && /^\s+$/.test(text);
}

export const StringLiteral: BuiltInMutator = {
  StringLiteral: (path) =>
    isName(path) || isLayout(path, path.node.value) ? [] : [path.node.value ? '""' : `"${TEXT_FILLER}"`],
  TemplateLiteral(path) {
    const { quasis } = path.node;
    if (quasis.length === 1 && isLayout(path, quasis[0]!.value.cooked ?? '')) return [];
    return [path.end - path.start > 2 ? '``' : `\`${TEXT_FILLER}\``];
  },
};

export const BooleanLiteral: BuiltInMutator = {
  BooleanLiteral: ({ node }) => [String(!node.value)],
  UnaryExpression(path, { text }) {
    const { operator, argument } = path.node;
    if (operator !== '!') return [];
    const bare = textOf(text, argument);
    const isLoose = LOOSE_KEYS.has(path.key) || path.parent?.node.type === 'ReturnStatement';
    const isBinary = argument.type === 'LogicalExpression' || argument.type === 'BinaryExpression';
    return [isLoose && isBinary && !/\bin\b/.test(bare) ? bare : operandText(text, path, '!')];
  },
};

function emptyArrayCall({ node }: Path<t.CallExpression | t.NewExpression>): Change[] {
  if (node.callee.type !== 'Identifier' || node.callee.name !== 'Array') return [];
  return [`${node.type === 'NewExpression' ? 'new ' : ''}Array(${node.arguments.length > 0 ? '' : '[]'})`];
}

export const ArrayDeclaration: BuiltInMutator = {
  ArrayExpression: ({ node }) => [node.elements.length > 0 ? '[]' : ARRAY_FILLER],
  CallExpression: emptyArrayCall,
  NewExpression: emptyArrayCall,
};

export const ObjectLiteral: BuiltInMutator = {
  ObjectExpression: ({ node }) => (node.properties.length > 0 ? ['{}'] : []),
};

export const NumericLiteral: BuiltInMutator = {
  NumericLiteral(path) {
    if (isPlainKey(path)) return [];
    const { value } = path.node;
    // Rounding hides the noise of binary fractions: 0.14 + 1 is 1.1400000000000001.
    const next = Number.isInteger(value) ? value + 1 : Number((value + 1).toPrecision(15));
    const code = String(next === value ? 0 : next);
    return [advanced(path.key === 'object' && !isParenthesized(path.node) ? `(${code})` : code)];
  },
  BigIntLiteral: (path) => (isPlainKey(path) ? [] : [advanced(`${BigInt(path.node.value) + 1n}n`)]),
};
