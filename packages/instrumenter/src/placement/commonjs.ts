// Node finds the names that a CommonJS file exports by looking for a few fixed forms in its text.
// Switches break those forms, so the names are repeated in code that never runs.
import type * as t from '@babel/types';
import { dottedName, memberName, requiredName } from '../syntax/names.js';
import type { Script } from '../syntax/parse.js';
import { isMember, isParenthesized } from '../syntax/tree.js';
import { Layer, type Output } from './output.js';

const EXPORTS = /^(module\.)?exports$/;

/** Node reads an object literal only as far as its values are single words. */
function visibleMembers(text: string, object: t.ObjectExpression): string[] {
  const members: string[] = [];
  for (const property of object.properties) {
    if (property.type === 'SpreadElement') {
      const specifier = requiredName(property.argument);
      if (specifier !== undefined) members.push(`...require(${JSON.stringify(specifier)})`);
      else if (property.argument.type !== 'Identifier') break;
      continue;
    }
    const value = property.type === 'ObjectProperty' ? property.value : property;
    const word = /^[\p{ID_Start}$_][\p{ID_Continue}$]*/u.exec(text.slice(value.start!, value.start! + 200))?.[0];
    if (property.computed || word === undefined || isParenthesized(value)) break;
    members.push(`${JSON.stringify(value === property ? word : memberName(property))}: exports`);
    if (word.length < value.end! - value.start!) break;
  }
  return members;
}

function hintFor(text: string, node: t.Node): string | undefined {
  const named = (name: t.Node | undefined): string | undefined =>
    name?.type === 'StringLiteral' ? `exports[${JSON.stringify(name.value)}] = 0` : undefined;
  if (node.type === 'CallExpression' && node.arguments[0]?.type === 'Identifier') {
    const defines = node.arguments[0].name === 'exports' && dottedName(node.callee) === 'Object.defineProperty';
    return defines ? named(node.arguments[1]) : undefined;
  }
  if (node.type !== 'AssignmentExpression' || !isMember(node.left)) return undefined;
  if (EXPORTS.test(dottedName(node.left.object))) return named(node.left.property);
  if (node.right.type !== 'ObjectExpression' || dottedName(node.left) !== 'module.exports') return undefined;
  const members = visibleMembers(text, node.right);
  return members.length > 0 ? `module.exports = { ${members.join(', ')} }` : undefined;
}

export function keepExportNames(output: Output, script: Script): void {
  const program = script.root.node;
  if (program.type !== 'Program' || program.sourceType !== 'script' || !output.text.includes('exports')) return;
  const hints = script.paths.flatMap(({ node }) => hintFor(output.text, node) ?? []);
  if (hints.length === 0) return;
  const end = program.body.at(-1)!.end!;
  output.wrap({ start: end, end }, script.root, Layer.guard, `;0 && (${hints.join(', ')});`);
}
