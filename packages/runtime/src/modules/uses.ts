// Finds what ties a module's code to the module system: its uses of imported names, `import()`, `import.meta`, `await`.
import type { AnyNode, Identifier, Pattern, Program } from 'acorn';

export interface NameUse {
  node: Identifier;
  /** It stands for both the key and the value of a property, or begins the callee of a `new`. */
  role?: 'shorthand' | 'constructor';
}

export interface Uses {
  names: NameUse[];
  dynamicImports: AnyNode[];
  metas: AnyNode[];
  hasTopLevelAwait: boolean;
}

interface Scope {
  parent?: Scope;
  /** Only the imported names that it hides. */
  hidden?: Set<string>;
  holdsVars?: boolean;
  isInFunction: boolean;
}

export function namesIn(pattern: Pattern | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap((one) => namesIn(one.type === 'Property' ? one.value : one));
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'RestElement':
      return namesIn(pattern.argument);
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    default:
      return [];
  }
}

export function findUses(program: Program, imported: ReadonlySet<string>): Uses {
  const uses: Omit<Uses, 'names'> = { dynamicImports: [], metas: [], hasTopLevelAwait: false };
  const found: (NameUse & { scope: Scope })[] = [];
  const roles = new Map<AnyNode, NameUse['role']>();

  const within = (parent: Scope, traits?: Partial<Scope>): Scope => ({
    parent,
    isInFunction: parent.isInFunction,
    ...traits,
  });
  const declare = (scope: Scope, pattern: Pattern | null | undefined): void => {
    for (const name of namesIn(pattern ?? null)) if (imported.has(name)) (scope.hidden ??= new Set()).add(name);
  };
  const visitChildren = (node: AnyNode, scope: Scope): void => {
    for (const key in node) {
      const value = (node as unknown as Record<string, unknown>)[key];
      if (Array.isArray(value)) for (const item of value) visit(item, scope);
      else if (typeof value === 'object') visit(value as AnyNode, scope);
    }
  };

  function visit(node: AnyNode | null | undefined, scope: Scope): void {
    if (!node?.type) return;
    switch (node.type) {
      case 'Literal':
      case 'ImportDeclaration':
      case 'ExportAllDeclaration':
      case 'BreakStatement':
      case 'ContinueStatement':
        return;
      case 'Identifier':
        return void (imported.has(node.name) && found.push({ node, role: roles.get(node), scope }));
      case 'MetaProperty':
        return void (node.meta.name === 'import' && uses.metas.push(node));
      case 'ExportNamedDeclaration':
        return visit(node.declaration, scope);
      case 'LabeledStatement':
        return visit(node.body, scope);
      case 'MemberExpression':
        visit(node.object, scope);
        return node.computed ? visit(node.property, scope) : undefined;
      case 'Property':
      case 'PropertyDefinition':
      case 'MethodDefinition':
        if (node.computed) visit(node.key, scope);
        if (node.type === 'Property' && node.shorthand) roles.set(node.value, 'shorthand');
        return visit(node.value, scope);
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression': {
        const inner = within(scope, { isInFunction: true });
        declare(node.type === 'FunctionDeclaration' ? scope : inner, node.id);
        for (const parameter of node.params) declare(inner, parameter);
        for (const parameter of node.params) visit(parameter, inner);
        return visit(node.body, within(inner, { holdsVars: true }));
      }
      case 'ClassDeclaration':
      case 'ClassExpression':
        if (node.type === 'ClassExpression') scope = within(scope);
        declare(scope, node.id);
        break;
      case 'VariableDeclaration': {
        let owner = scope;
        while (node.kind === 'var' && !owner.holdsVars) owner = owner.parent!;
        for (const { id } of node.declarations) declare(owner, id);
        uses.hasTopLevelAwait ||= node.kind === 'await using' && !scope.isInFunction;
        break;
      }
      case 'CatchClause':
        declare((scope = within(scope)), node.param);
        break;
      case 'SwitchStatement': {
        const inner = within(scope);
        visit(node.discriminant, scope);
        return node.cases.forEach((one) => visit(one, inner));
      }
      case 'ForOfStatement':
        uses.hasTopLevelAwait ||= node.await && !scope.isInFunction;
        scope = within(scope);
        break;
      case 'BlockStatement':
      case 'ForStatement':
      case 'ForInStatement':
      case 'StaticBlock':
        scope = within(scope, { holdsVars: node.type === 'StaticBlock' });
        break;
      case 'AwaitExpression':
        uses.hasTopLevelAwait ||= !scope.isInFunction;
        break;
      case 'ImportExpression':
        uses.dynamicImports.push(node);
        break;
      case 'NewExpression':
        roles.set(leftmostOf(node.callee), 'constructor');
    }
    visitChildren(node, scope);
  }

  visit(program, { holdsVars: true, isInFunction: false });
  const isHidden = (name: string, scope?: Scope): boolean =>
    scope !== undefined && (scope.hidden?.has(name) === true || isHidden(name, scope.parent));
  return { ...uses, names: found.filter(({ node, scope }) => !isHidden(node.name, scope)) };
}

function leftmostOf(node: AnyNode): AnyNode {
  if (node.type === 'MemberExpression') return leftmostOf(node.object);
  return node.type === 'TaggedTemplateExpression' ? leftmostOf(node.tag) : node;
}
