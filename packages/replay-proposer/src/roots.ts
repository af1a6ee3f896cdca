// What a new test at the end of a file has at hand, and the file's text with its calls passed through the replayer.
import { isBuiltin } from 'node:module';
import type { Binding, NodePath } from '@babel/traverse';
import type * as t from '@babel/types';
import { traverse } from './syntax.js';

export interface Root {
  /** `binding`: a top-level name. `module`: one that a test loads for itself. `function`: one with no free names. */
  kind: 'binding' | 'module' | 'function';
  /** The expression that gives it. */
  text: string;
  /** For a module, the name that the tests give it. */
  name?: string;
}

/** Calls to these declare or check tests, and are nothing to replay. */
const TEST_TOOLS = /^(@jest\/globals|vitest|mocha|jasmine|ava|bun:test|chai|expect|should|sinon|node:test)(\/|$)/;
/** Their arguments may be hoisted above the replayer. */
const MOCKING = /^(jest|vi|mock)$/;
const LONGEST_FUNCTION = 120;

/** `replayer` is the expression by which the file reaches its replayer. */
export function findRoots(content: string, tree: t.File, replayer: string): { roots: Root[]; recording: string } {
  const roots: Root[] = [];
  const edits: { start: number; end: number; text: string; order: number }[] = [];
  const textOf = ({ start, end }: t.Node): string => content.slice(start!, end!);
  const startOf = (node: t.Node): number => (node.extra?.parenStart as number | undefined) ?? node.start!;
  const open = (at: number, text: string): number => edits.push({ start: at, end: at, text, order: edits.length });
  const close = (start: number, end: number, text: string): number =>
    edits.push({ start, end, text, order: -edits.length - 1 });
  const indexOf = (root: Root): number => {
    const index = roots.findIndex(({ text }) => text === root.text);
    return index < 0 ? roots.push(root) - 1 : index;
  };
  const markRoot = (node: t.Node, root: Root): void => {
    open(node.start!, `${replayer}.root(${indexOf(root)}, `);
    close(node.end!, node.end!, ')');
  };

  function visitCall(path: NodePath<t.CallExpression | t.NewExpression>): void {
    const { callee } = path.node;
    const loaded = specifierOf(path.node);
    if (loaded !== undefined) {
      const whole = callee.type === 'Import' ? path.parentPath : path;
      if (!path.getFunctionParent() || !isWanted(loaded) || (callee.type === 'Import' && !whole.isAwaitExpression()))
        return;
      const { id, left } = whole.parent as { id?: t.Node; left?: t.Node };
      const named = id ?? left;
      return markRoot(whole.node, {
        kind: 'module',
        text: textOf(whole.node),
        name: named?.type === 'Identifier' ? named.name : undefined,
      });
    }
    const base = baseOf(callee);
    const name = base.type === 'Identifier' ? base.name : '';
    if (MOCKING.test(name)) return path.skip();
    const binding = path.scope.getBinding(name);
    const source = binding && sourceOf(binding);
    if (!binding || (source !== undefined && !isWanted(source)) || binding.path.isFunctionDeclaration()) return;
    // What a framework hands to a test, such as `t`, has methods that look at where they are called from.
    if (binding.kind === 'param' && /^(assert|snapshot|expect)\b/.test(textOf(callee).slice(name.length + 1))) return;

    if (callee.type === 'MemberExpression' && path.isCallExpression()) {
      if (callee.computed || callee.property.type !== 'Identifier' || callee.extra?.parenthesized) return;
      open(startOf(callee.object), `${replayer}.method(`);
      close(content.lastIndexOf('.', callee.property.start!), callee.end!, `, "${callee.property.name}")`);
    } else if (callee.type === 'Identifier' || path.isNewExpression()) {
      const [before, after] = path.isNewExpression() ? ['(', ')'] : ['', ''];
      open(callee.start!, `${before}${replayer}.fn(`);
      close(callee.end!, callee.end!, `)${after}`);
    } else return;
    for (const argument of path.get('arguments')) {
      const { node } = argument;
      if (argument.isFunction() && textOf(node).length <= LONGEST_FUNCTION && isClosed(argument))
        markRoot(node, { kind: 'function', text: textOf(node) });
    }
  }

  traverse(tree, {
    Program({ scope }) {
      for (const [name, binding] of Object.entries(scope.bindings)) {
        const source = sourceOf(binding);
        const isValue = binding.referencePaths.some(
          (use) =>
            !use.findParent((above) => above.isTSType() || above.isFlow() || above.isTSExpressionWithTypeArguments()),
        );
        if (source !== undefined && isWanted(source) && isValue) indexOf({ kind: 'binding', text: name });
      }
    },
    CallExpression: visitCall,
    NewExpression: visitCall,
  });

  let [recording, offset] = ['', 0];
  for (const { start, end, text } of edits.sort((a, b) => a.start - b.start || a.end - b.end || a.order - b.order)) {
    recording += content.slice(offset, start) + text;
    offset = end;
  }
  return { roots, recording: recording + content.slice(offset) };
}

const isWanted = (specifier: string): boolean => !isBuiltin(specifier) && !TEST_TOOLS.test(specifier);

export function specifierOf(node: t.Node): string | undefined {
  if (node.type !== 'CallExpression' || node.arguments[0]?.type !== 'StringLiteral') return undefined;
  const { callee } = node;
  return callee.type === 'Import' || (callee.type === 'Identifier' && callee.name === 'require')
    ? node.arguments[0].value
    : undefined;
}

/** The start of a chain such as `a.b().c`, or the `require` call that starts it. */
function baseOf(node: t.Node): t.Node {
  if (specifierOf(node) !== undefined) return node;
  if (node.type === 'MemberExpression') return baseOf(node.object);
  if (node.type === 'CallExpression' || node.type === 'NewExpression') return baseOf(node.callee);
  if (node.type === 'AwaitExpression') return baseOf(node.argument);
  return node.type === 'TSNonNullExpression' || node.type === 'TSAsExpression' ? baseOf(node.expression) : node;
}

/** The module that a name comes from, directly or through other names. */
export function sourceOf({ path }: Binding, depth = 0): string | undefined {
  if (path.parent.type === 'ImportDeclaration') return path.parent.source.value;
  if (!path.isVariableDeclarator() || !path.node.init || depth > 5) return undefined;
  const base = baseOf(path.node.init);
  const binding = base.type === 'Identifier' ? path.scope.getBinding(base.name) : undefined;
  return binding ? sourceOf(binding, depth + 1) : specifierOf(base);
}

function isClosed(fn: NodePath): boolean {
  let isFree = false;
  fn.traverse({
    ThisExpression: () => void (isFree = true),
    Identifier(use) {
      const { name } = use.node;
      if (!use.isReferencedIdentifier() && !(use as NodePath).isBindingIdentifier()) return;
      const binding = (use as NodePath).scope.getBinding(name);
      isFree ||= binding
        ? !binding.path.isDescendant(fn) && binding.path !== fn
        : !/^(undefined|NaN|Infinity|[A-Z]\w+)$/.test(name);
    },
  });
  return !isFree;
}
