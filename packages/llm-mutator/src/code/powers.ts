// What a piece of code uses of modules, processes, the network and eval. A model's code runs on the user's machine,
// so a candidate may have no power that the fragment it replaces did not have.
import type { NodePath } from '@babel/traverse';
import * as t from '@babel/types';
import { variableAt } from './names.js';
import { visitRange, type Range } from './syntax.js';

const words = (text: string): Set<string> => new Set(text.split(/\s+/));

const GLOBALS = words(`require module importScripts process Deno Bun Worker SharedWorker eval Function WebAssembly
  fetch XMLHttpRequest WebSocket WebTransport EventSource RTCPeerConnection navigator globalThis global window self`);
const MODULES = words(`child_process cluster worker_threads process module vm v8 repl inspector wasi fs fs-extra
  net tls dgram dns http https http2 execa cross-spawn shelljs zx axios got ky node-fetch cross-fetch undici
  superagent request ws`);
/** Powers whose string arguments are not commands, addresses or code. */
const TAKES_PLAIN_TEXT = /^(?:fs|module\.exports|process\.std(?:out|err))/;
/** A variable that is set from one of these holds plain data. */
const PLAIN_DATA = /^process\.(?:env|argv|platform|arch|versions?|pid)$/;
const MAX_ALIASES = 8;

export function powersIn(tree: t.File, range: Range): Set<string> {
  const powers = new Set<string>();
  visitRange(tree, range, (path) => {
    const power = powerOfName(path) ?? powerOfConstructorKey(path);
    if (power) powers.add(power);
    const argument = powerOfArgument(path);
    if (argument) powers.add(argument);
  });
  return powers;
}

/** A global is as powerful as the member that is read from it: `process.env` is no licence for `process.exit`. */
function powerOfName(path: NodePath, depth = 0): string | undefined {
  if (t.isImport(path.node)) return 'import';
  if (t.isMetaProperty(path.node) && path.node.meta.name === 'import') return 'import.meta';
  const name = variableAt(path);
  if (!name) return undefined;
  const binding = path.scope.getBinding(name);
  const origin = binding ? originOf(binding.path, depth) : GLOBALS.has(name) ? name : undefined;
  if (!origin || !GLOBALS.has(origin) || path.key !== 'object') return origin;
  return `${origin}.${keyOf(path.getSibling('property')) ?? '?'}`;
}

/** The power that a declaration gives a name to. */
function originOf(declaration: NodePath, depth: number): string | undefined {
  if (t.isImportDeclaration(declaration.parent)) return moduleOf(declaration.parent.source);
  if (!declaration.isVariableDeclarator() || depth > MAX_ALIASES) return undefined;
  const origin = powerOfValue(declaration.get('init') as NodePath, depth + 1);
  return origin && !PLAIN_DATA.test(origin) ? origin : undefined;
}

/** Follows `a.b.c`, `require('a')`, `await import('a')`, `promisify(a)` and `a.bind()` back to `a`. */
function powerOfValue(path: NodePath, depth: number): string | undefined {
  const follow = (field: string): string | undefined => powerOfValue(path.get(field) as NodePath, depth);
  const { node } = path;
  if (!node) return undefined;
  if ('object' in node) return follow('object');
  if (t.isAwaitExpression(node)) return follow('argument');
  if ('expression' in node && t.isNode(node.expression)) return follow('expression');
  if (!t.isCallExpression(node)) return powerOfName(path, depth);
  const callee = t.isMemberExpression(node.callee) ? node.callee.property : node.callee;
  const name = t.isIdentifier(callee) ? callee.name : '';
  if (name === 'require' || t.isImport(callee)) return moduleOf(node.arguments[0]);
  if (name === 'promisify' && node.arguments.length > 0) return follow('arguments.0');
  if (name === 'createRequire') return 'require';
  return name === 'bind' ? follow('callee') : undefined;
}

function moduleOf(specifier: t.Node | undefined): string | undefined {
  const name = t.isStringLiteral(specifier) ? specifier.value.replace(/^node:/, '').split('/')[0]! : '';
  return MODULES.has(name) ? name : undefined;
}

/** Any function's `constructor` is `Function`. Reading its name or comparing it is harmless. */
function powerOfConstructorKey(path: NodePath): string | undefined {
  const isKey = path.key === 'property' || (path.key === 'key' && t.isObjectPattern(path.parentPath?.parent));
  if (!isKey || keyOf(path) !== 'constructor') return undefined;
  const user = path.parentPath!.parent;
  const isHarmless =
    t.isBinaryExpression(user) ||
    (t.isMemberExpression(user, { computed: false }) && t.isIdentifier(user.property, { name: 'name' }));
  return isHarmless ? undefined : 'constructor';
}

function keyOf(key: NodePath): string | undefined {
  if (!(key.parent as t.MemberExpression).computed && t.isIdentifier(key.node)) return key.node.name;
  const { confident, value } = key.evaluate();
  return confident ? String(value) : undefined;
}

/** New text for a call that has a power is a new command, address, module or program. */
function powerOfArgument(path: NodePath): string | undefined {
  const { node } = path;
  const text = t.isStringLiteral(node) ? node.value : t.isTemplateElement(node) ? node.value.raw : '';
  for (let part: NodePath | null = path; text && part && !t.isFunction(part.node); part = part.parentPath) {
    const power = part.listKey === 'arguments' && powerOfValue(part.parentPath!.get('callee') as NodePath, 0);
    if (power && !TAKES_PLAIN_TEXT.test(power)) return `${power}(${text})`;
  }
  return undefined;
}
