// The ways in which a mutant can matter outside its unit although the unit's type stays the same.
import type * as t from '@babel/types';
import type { CompilerSettings } from '../compilers/compiler.js';
import { contains, type Edit, type Span, spanOf } from './edit.js';
import { type Unit, wordsOf } from './units.js';

/** Places in a parent node where a name is certainly read, and where one is declared. */
const READ =
  /\.(callee|arguments|object|typeName|test|right|init|expressions|superClass|consequent|alternate)$|^(Binary|Logical)Expression\.left|^(ReturnStatement|UnaryExpression|AwaitExpression|SpreadElement)\.argument/;
const DECLARED = /\.(id|params|param|local|parameter)$|Pattern\.(elements|left)|^RestElement\.argument|^pattern\./;

/** Something that `noUnusedLocals` reports when its last use goes. */
interface Local {
  /** Uses inside this do not count. */
  declaration: Span;
  /** For a private member, its class. */
  owner?: Span;
}

export class OutsideEffects {
  /** How these are narrowed depends on assignments anywhere in the file. */
  readonly #variables = new Set<string>();
  readonly #declared = new Map<string, number>();
  readonly #locals = new Map<string, Local[]>();
  /** By name; a member's has `this.` before it. */
  readonly #reads = new Map<string, Span[]>();

  constructor(
    program: t.Program,
    private readonly text: string,
    private readonly settings: CompilerSettings,
  ) {
    this.#noteStatements(program.body);
    this.#visit(program, '');
  }

  /** Whether the mutant may break other code than its own, if its own has no error. */
  arePossible(unit: Unit, edit: Edit): boolean {
    const oldText = this.text.slice(edit.start, edit.end);
    const [before, after] = [wordsOf(oldText), wordsOf(edit.replacement)];
    if ([...before, ...after].some((word) => this.#variables.has(word))) return true;
    const dropped = without(before, after);
    if (unit.touchy.some((word) => dropped.includes(word))) return true;
    // A new reference can make an inferred type depend on itself.
    if (unit.isInferred && without(after, before).some((word) => this.#declared.has(word))) return true;
    if (unit.isInferred && this.settings.isolatedDeclarations) return true;
    if (!this.settings.noUnusedLocals && !this.settings.noUnusedParameters) return false;
    if (/<\/|\/>/.test(oldText)) dropped.push(...wordsOf(this.settings.jsxFactory ?? 'React h'));
    return dropped.some((word) => this.#locals.get(word)?.some((local) => !this.#staysUsed(word, local, edit)));
  }

  #staysUsed(name: string, { declaration, owner }: Local, edit: Span): boolean {
    if (!owner && this.#declared.get(name) !== 1) return false;
    const reads = this.#reads.get(owner ? `this.${name}` : name) ?? [];
    return reads.some((read) => !contains(edit, read) && !contains(declaration, read) && contains(owner ?? read, read));
  }

  #noteStatements(statements: t.Statement[]): void {
    for (const statement of statements) {
      const node = ('declaration' in statement && statement.declaration) || statement;
      const declaration = spanOf(statement);
      const heads: t.Node[] =
        node.type === 'VariableDeclaration'
          ? node.declarations.map(({ id }) => id)
          : node.type === 'ImportDeclaration'
            ? node.specifiers.map(({ local }) => local)
            : 'id' in node && node.id
              ? [node.id]
              : [];
      const names = heads.flatMap((head) => ('name' in head ? [String(head.name)] : this.#wordsIn(head)));
      if (node === statement) for (const name of names) add(this.#locals, name, { declaration });
      if (node.type === 'VariableDeclaration' && node.kind !== 'const')
        for (const name of names) this.#variables.add(name);
      if (node.type === 'TSModuleDeclaration' && node.body?.type === 'TSModuleBlock')
        this.#noteStatements(node.body.body);
      if (node.type === 'ClassDeclaration') this.#noteClass(node);
    }
  }

  #noteClass(node: t.ClassDeclaration): void {
    const owner = spanOf(node);
    for (const parameter of (node.typeParameters as t.TSTypeParameterDeclaration | undefined)?.params ?? [])
      add(this.#locals, parameter.name, { declaration: spanOf(parameter) });
    const members = node.body.body.flatMap((member): t.Node[] => [
      member,
      ...('params' in member ? member.params : []),
    ]);
    for (const member of members) {
      const key = 'key' in member ? member.key : member.type === 'TSParameterProperty' ? member.parameter : undefined;
      const name = key && this.#wordsIn(key)[0];
      if (!name) continue;
      if (!this.#declared.has(name) && member.type !== 'TSParameterProperty') this.#declared.set(name, 0);
      const isPrivate = key.type === 'PrivateName' || ('accessibility' in member && member.accessibility === 'private');
      if (isPrivate) add(this.#locals, name, { declaration: spanOf(member), owner });
    }
  }

  /** `place` is the parent's type, a dot, and the key under which it holds the node. */
  #visit(node: t.Node, place: string): void {
    if (node.type === 'TSTypeParameter' || (node.type === 'Identifier' && DECLARED.test(place)))
      this.#declare(node.name);
    else if (node.type === 'Identifier' && READ.test(place)) add(this.#reads, node.name, spanOf(node));
    else if (node.type === 'MemberExpression' && node.object.type === 'ThisExpression' && READ.test(place))
      add(this.#reads, `this.${node.computed ? '' : this.#wordsIn(node.property)[0]}`, spanOf(node));
    for (const [key, value] of Object.entries(node)) {
      const isBound = place === 'ObjectPattern.properties' && key === 'value';
      for (const child of Array.isArray(value) ? value : [value])
        if (typeof child?.type === 'string') this.#visit(child, `${isBound ? 'pattern' : node.type}.${key}`);
    }
  }

  #declare(name: string): void {
    this.#declared.set(name, (this.#declared.get(name) ?? 0) + 1);
  }

  #wordsIn({ start, end }: t.Node): string[] {
    return wordsOf(this.text.slice(start!, end!));
  }
}

function add<Value>(lists: Map<string, Value[]>, key: string, value: Value): void {
  if (!lists.has(key)) lists.set(key, []);
  lists.get(key)!.push(value);
}

/** The words that come more often in `words` than in `others`. */
function without(words: string[], others: string[]): string[] {
  const spare = new Map<string, number>();
  for (const word of others) spare.set(word, (spare.get(word) ?? 0) + 1);
  return words.filter((word) => spare.set(word, (spare.get(word) ?? 0) - 1).get(word)! < 0);
}
