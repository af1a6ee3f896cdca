// Which variables a piece of code names without their being declared where it stands.
import type { NodePath } from '@babel/traverse';
import * as t from '@babel/types';
import globals from 'globals';
import { rangeOf, visitRange, type Range } from './syntax.js';

/** Not the browser's own globals: `name`, `length`, `event` and `top` are far more often a model's slip. */
const EVERYWHERE = new Set([...Object.keys(globals.builtin), ...Object.keys(globals['shared-node-browser'])]);
const TYPE_FIELDS = new Set(['typeAnnotation', 'returnType', 'typeParameters', 'typeArguments', 'superTypeParameters']);

/** The name of the variable that this node reads or writes, if it does. */
export function variableAt(path: NodePath): string | undefined {
  const { node, parent } = path;
  if (!t.isIdentifier(node) && !t.isJSXIdentifier(node)) return undefined;
  if (t.isJSXIdentifier(node) && t.isJSXNamespacedName(parent)) return undefined;
  const isUse = (path.isReferencedIdentifier() as boolean) || (path.isBindingIdentifier() as boolean);
  const isOtherName =
    path.key === 'label' || t.isModuleSpecifier(parent) || (path.key === 'id' && !t.isVariableDeclarator(parent));
  if (!isUse || isOtherName || node.name === 'this') return undefined;
  const isType = (part: NodePath): boolean =>
    TYPE_FIELDS.has(String(part.key)) || t.isTSInterfaceDeclaration(part.node) || t.isTSDeclareMethod(part.node);
  return path.find(isType) ? undefined : node.name;
}

export function undeclaredNames(tree: t.File, range: Range = rangeOf(tree)): Set<string> {
  const names = new Set<string>();
  visitRange(tree, range, (path) => {
    const name = variableAt(path);
    if (name && !isDeclared(name, path)) names.add(name);
  });
  return names;
}

function isDeclared(name: string, path: NodePath): boolean {
  if (name === 'arguments') return !!path.find((part) => part.isFunction() && !part.isArrowFunctionExpression());
  const declaration = path.scope.getBinding(name)?.path;
  if (declaration) return ![declaration.node, declaration.parent].some(isTypeOnly);
  return EVERYWHERE.has(name) || !!path.find(({ node }) => declaresInTypeScript(node, name));
}

function isTypeOnly(node: t.Node): boolean {
  return 'importKind' in node && (node.importKind === 'type' || node.importKind === 'typeof');
}

/** Babel's scopes leave out the values that only TypeScript can declare. */
function declaresInTypeScript(node: t.Node, name: string): boolean {
  const isName = (id: t.Node | null | undefined): boolean => t.isIdentifier(id, { name });
  if (t.isFunction(node)) {
    const parameters = node.params.flatMap((param) => (t.isTSParameterProperty(param) ? [param.parameter] : []));
    return parameters.some((parameter) => isName(t.isAssignmentPattern(parameter) ? parameter.left : parameter));
  }
  if (!t.isBlock(node)) return false;
  return node.body.some((statement) => {
    const declaration = t.isExportNamedDeclaration(statement) ? statement.declaration : statement;
    const isValue = /^TS(?:EnumDeclaration|ModuleDeclaration|ImportEqualsDeclaration|DeclareFunction)$/;
    return !!declaration && isValue.test(declaration.type) && isName((declaration as t.TSEnumDeclaration).id);
  });
}
