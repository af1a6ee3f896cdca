// Chooses the node at which a mutant is switched: its own, or the nearest one round it that can take a switch.
import type * as t from '@babel/types';
import { isSuperCall } from '../mutators/control-flow.js';
import type { Hosting, Mutation } from '../mutators/mutation.js';
import { inferredName, isAnonymous } from '../syntax/names.js';
import type { Script } from '../syntax/parse.js';
import { joinCode } from '../syntax/text.js';
import {
  closest,
  isCast,
  isFunction,
  isParenthesized,
  isPlainKey,
  isStatementLike,
  type Path,
  withoutCasts,
} from '../syntax/tree.js';
import { bodyOf } from './ticks.js';

const VALUES = /(Expression|Literal)$|^(Identifier|JSXElement|JSXFragment|MetaProperty|TSTypeAssertion)$/;
const NAME_KEYS = new Set(['id', 'params', 'param', 'label', 'meta', 'quasi', 'children', 'source', 'parameter']);
const NAME_PARENTS =
  /^(\w+Specifier|ImportAttribute|ArrayPattern|RestElement|UpdateExpression|JSXAttribute|PrivateName|TS(External|Qualified|Import)\w+)$/;

/** Whether only the node's value matters here, so that `(a ? b : NODE)` means the same as `NODE`. */
export function takesValue(path: Path, script: Script): boolean {
  const { node, parent, key } = path;
  if (!VALUES.test(node.type) || /^(JSXEmpty|JSXMember|Directive)/.test(node.type) || isSuperCall(node)) return false;
  if (isAnonymous(node) && inferredName(path) === null) return false;
  if (!parent) return script.kind === 'expression';
  const outer = parent.node;
  if (NAME_KEYS.has(key) || NAME_PARENTS.test(outer.type) || isPlainKey(path)) return false;
  if (isCast(outer)) return !continuesChain(path) && takesValue(parent, script);
  if (key === 'left') return outer.type === 'BinaryExpression' || outer.type === 'LogicalExpression';
  // A callee carries its receiver, and the names `eval` and `require` their meaning.
  if (key === 'callee' || key === 'tag') return isFunction(withoutCasts(node));
  if (outer.type === 'UnaryExpression') return outer.operator !== 'delete' && outer.operator !== 'typeof';
  if (outer.type === 'ObjectProperty' && key === 'value') {
    return !outer.shorthand && parent.parent!.node.type !== 'ObjectPattern';
  }
  return !continuesChain(path);
}

/** Parentheses round this node would stop its `?.` from skipping the rest of the chain. */
function continuesChain({ node, parent, key }: Path): boolean {
  if (isParenthesized(node) || !withoutCasts(node).type.startsWith('Optional')) return false;
  if (parent!.node.type === 'TSNonNullExpression') return !!parent!.parent && continuesChain(parent!);
  return key === 'object';
}

export function hostOfBuiltIn(text: string, mutation: Mutation): Hosting | undefined {
  const [script, path] = [mutation.script!, mutation.path!];
  if (isStatementLike(path)) return { host: path, code: '', keepsNames: path.node.type === 'ForStatement' };
  if (mutation.mutatorName === 'ArrowFunction') {
    // Without parameters or `async`, only a call can tell the two apart. Tests that make none need not run.
    const arrow = path.node as t.ArrowFunctionExpression;
    const body = bodyOf(path);
    if (arrow.params.length === 0 && !arrow.async && takesValue(body, script)) return { host: body, code: 'undefined' };
  }
  const host = closest(path, (outer) => isStatementLike(outer) || takesValue(outer, script));
  if (!host || isStatementLike(host)) return undefined;
  if (host === path) return { host, code: mutation.code! };
  return { host, code: joinCode(text.slice(host.start, path.start), mutation.code!, text.slice(path.end, host.end)) };
}
