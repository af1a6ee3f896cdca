// Finds a host for a mutant that is only an edit of the text: the smallest node that takes a switch and
// outside which the edit changes nothing, grouping and scope included.
import type * as t from '@babel/types';
import { isSuperCall } from '../mutators/control-flow.js';
import type { Hosting } from '../mutators/mutation.js';
import { boundNames, declaredNames } from '../syntax/names.js';
import type { Script } from '../syntax/parse.js';
import { holdsVars } from '../syntax/scopes.js';
import { textOf } from '../syntax/text.js';
import { innermost, isFunctionBody, type Path, subtree } from '../syntax/tree.js';
import { takesValue } from './hosts.js';
import { type Edit, reparse } from './reparse.js';

/** Tools act on these words whether or not the code runs. */
const READ_AT_BUILD = /\b(import|require|jest|vi|define[A-Z]\w+)\b/;

/** `path` is the smallest node outside which nothing changes. Throws where the edited script does not parse. */
export function placeEdit(original: string, script: Script, whole: Edit): { path: Path; hosting?: Hosting } {
  const edit = narrow(original, whole);
  const { text, pairs } = reparse(original, script, innermost(script.root, edit), edit);
  const path = pairs[0]!.before;
  const { before, after } = pairs.find((pair) => canSwitch(pair.before, pair.after, script)) ?? {};
  if (!before || !after) return { path };
  const inputs = (host: Path): string[] => buildInputs(host === before ? original : text, host);
  if (addsTo(before, after, assignedNames) || addsTo(before, after, inputs)) return { path };

  const code = textOf(text, after);
  if (!isStatement(before)) return { path, hosting: { host: before, code: `(${code})` } };
  // The original stays beside it, and would still declare what the edit takes away.
  const [declared, kept] = [hoistedNames(before), hoistedNames(after)];
  const lost = declared.filter((name) => !kept.includes(name));
  const isLost = (name: string): boolean => lost.includes(name) || lost.includes(`function ${name}`);
  if (subtree(after).some(({ node }) => node.type === 'Identifier' && isLost(node.name))) return { path };
  const hasFunction = declared.some((name) => name.startsWith('function '));
  return { path, hosting: { host: before, code, keepsNames: !hasFunction && lost.length === 0 } };
}

/** Leaves out what the old and the new text begin and end with alike. */
function narrow(text: string, { start, end, replacement }: Edit): Edit {
  let [from, to] = [0, replacement.length];
  while (start < end && from < to && text[start] === replacement[from]) [start, from] = [start + 1, from + 1];
  while (start < end && from < to && text[end - 1] === replacement[to - 1]) [end, to] = [end - 1, to - 1];
  return { start, end, replacement: replacement.slice(from, to) };
}

function isStatement({ node }: Path): boolean {
  return node.type.endsWith('Statement');
}

function addsTo(one: Path, other: Path, list: (path: Path) => string[]): boolean {
  const known = new Set(list(one));
  return list(other).some((item) => !known.has(item));
}

function canSwitch(before: Path, after: Path, script: Script): boolean {
  if (!isStatement(before)) return takesValue(before, script) && takesValue(after, script);
  if (!isStatement(after) || before.parent!.node.type === 'LabeledStatement') return false;
  if ([before, after].some((path) => subtree(path).some(({ node }) => isSuperCall(node)))) return false;
  if (!isFunctionBody(before)) return !addsTo(before, after, hoistedNames);
  // The new body runs in a block within the old one, where it must hide exactly what the old one declares.
  const [old, now] = [before, after].map(bodyScope);
  return old === now && !after.children.some(({ node }) => node.type === 'FunctionDeclaration');
}

/** The names that code outside this statement can see, each with its kind. */
function hoistedNames(statement: Path): string[] {
  return subtree(statement, (path) => !holdsVars(path)).flatMap(({ node }) => {
    if (node.type === 'FunctionDeclaration') return `function ${node.id!.name}`;
    return node.type === 'VariableDeclaration' && node.kind === 'var' ? declaredNames(node) : [];
  });
}

function bodyScope(body: Path): string {
  const own = body.children.flatMap(({ node }) => (node.type.endsWith('Declaration') ? declaredNames(node) : []));
  const directives = (body.node as t.BlockStatement).directives.map(({ value }) => value.value);
  return JSON.stringify([own.sort(), [...new Set(hoistedNames(body))].sort(), directives]);
}

/** Compilers reject an assignment to a constant or an import even in code that never runs. */
function assignedNames(path: Path): string[] {
  return subtree(path).flatMap(({ node }) => {
    if (node.type === 'UpdateExpression') return boundNames(node.argument);
    return node.type === 'AssignmentExpression' ? boundNames(node.left) : [];
  });
}

function buildInputs(text: string, path: Path): string[] {
  return subtree(path).flatMap(({ node }) =>
    node.type === 'CallExpression' && READ_AT_BUILD.test(textOf(text, node.callee)) ? textOf(text, node) : [],
  );
}
