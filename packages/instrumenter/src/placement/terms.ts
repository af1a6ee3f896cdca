// Turns an expression into a probe's term, if it can be worked out without running any of the project's code.
import type { ProbeTerm } from '@faultline/api';
import type * as t from '@babel/types';
import { keyName } from '../syntax/names.js';
import { holdsVars, type Scopes } from '../syntax/scopes.js';
import { closest, isCall, isField, isMember, isParenthesized, type Path, withoutCasts } from '../syntax/tree.js';

/** A larger expression is evaluated by the program, and only its value is looked at. */
const MOST_NODES = 32;
const BINARY = /^([-+*/%]|[<>]=?|[=!]==?|&&|\|\||\?\?)$/;
const UNARY = /^([-+!~]|typeof)$/;

export interface TermSettings {
  /** Stands for the part of the expression that the program evaluates. */
  isSeen?(node: t.Node): boolean;
  /** A method's call may be worked out, if its receiver turns out to be a string. */
  takesCalls?: boolean;
}

/** Makes the terms of one probe, which share its variables. */
export class Terms {
  /** The code that gives each variable to the probe. */
  readonly variables: string[] = [];
  #nodesLeft = 0;

  constructor(
    private readonly place: Path,
    private readonly scopes: Scopes,
  ) {}

  of(node: t.Node, settings: TermSettings = {}): ProbeTerm | undefined {
    const known = this.variables.length;
    this.#nodesLeft = MOST_NODES;
    const term = this.#termOf(node, settings);
    if (!term) this.variables.length = known;
    return term;
  }

  #termOf(given: t.Node, settings: TermSettings): ProbeTerm | undefined {
    if (settings.isSeen?.(given)) return ['seen'];
    if (--this.#nodesLeft < 0) return undefined;
    const node = withoutCasts(given);
    const over = (kind: string, ...operands: (t.Node | ProbeTerm)[]): ProbeTerm | undefined => {
      const terms = operands.map((operand) => (Array.isArray(operand) ? operand : this.#termOf(operand, settings)));
      return terms.includes(undefined) ? undefined : [kind, ...(terms as ProbeTerm[])];
    };
    if (isMember(node)) {
      if (node.property.type === 'PrivateName') return this.#privateField(node);
      const isInChain = node.type === 'OptionalMemberExpression' && !isParenthesized(node.object);
      const kind = node.optional ? '?.' : isInChain ? '..' : '.';
      return over(kind, node.object, node.computed ? node.property : ['is', keyName(node.property, false)]);
    }
    if (isCall(node)) {
      const { callee } = node;
      if (!settings.takesCalls || callee.type !== 'MemberExpression' || callee.computed) return undefined;
      return over('call', callee.object, ['is', keyName(callee.property, false)], ...node.arguments);
    }
    switch (node.type) {
      case 'NumericLiteral':
        return Number.isFinite(node.value) ? ['is', node.value] : undefined;
      case 'StringLiteral':
      case 'BooleanLiteral':
        return ['is', node.value];
      case 'NullLiteral':
        return ['is', null];
      case 'Identifier':
        return this.#name(node.name);
      case 'ThisExpression':
        return this.#variable('this', this.#mayLackThis());
      case 'UnaryExpression':
        return UNARY.test(node.operator) ? over(node.operator, node.argument) : undefined;
      case 'BinaryExpression':
      case 'LogicalExpression':
        return BINARY.test(node.operator) ? over(node.operator, node.left, node.right) : undefined;
      default:
        return undefined;
    }
  }

  /** A global may have a getter, so it is left to the program. */
  #name(name: string): ProbeTerm | undefined {
    const declared = this.scopes.find(name, this.place);
    if (!declared) return name === 'undefined' ? ['is'] : undefined;
    const bodyOf = (path: Path): Path | undefined => closest(path, (outer) => holdsVars(outer) || isField(outer.node));
    const isReady = bodyOf(declared.scope) === bodyOf(this.place) && declared.readyAt <= this.place.start;
    return this.#variable(name, !isReady);
  }

  #privateField({ object, property }: t.MemberExpression | t.OptionalMemberExpression): ProbeTerm | undefined {
    const name = keyName(property, false)!;
    const members = closest(this.place, ({ node }) => node.type === 'ClassBody')?.children ?? [];
    const isPlain = members.some(({ node }) => node.type === 'ClassPrivateProperty' && `#${node.key.id.name}` === name);
    return isPlain && object.type === 'ThisExpression' ? this.#variable(`this.${name}`, true) : undefined;
  }

  /** Before `super()`, reading `this` throws. */
  #mayLackThis(): boolean {
    return !!closest(this.place, ({ node }) => node.type === 'ClassMethod' && node.kind === 'constructor');
  }

  /** A function guards a read that may throw. It would slow a local variable down, so those are passed as they are. */
  #variable(code: string, mayThrow: boolean): ProbeTerm {
    const given = mayThrow ? `() => ${code}` : code;
    if (!this.variables.includes(given)) this.variables.push(given);
    return [mayThrow ? 'lazyName' : 'name', this.variables.indexOf(given)];
  }
}
