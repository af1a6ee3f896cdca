// Gives an expression a probe, which works out in a run with no mutant whether its mutants would give other values.
// It works on variables and members that are plain data. Of anything else, it sees the value that the program got.
import type { ProbeProgram, ProbeTerm } from '@faultline/api';
import type * as t from '@babel/types';
import type { Mutation } from '../mutators/mutation.js';
import type { Script } from '../syntax/parse.js';
import type { Scopes } from '../syntax/scopes.js';
import { textOf } from '../syntax/text.js';
import { child, isCall, isFunction, type Path, withoutCasts } from '../syntax/tree.js';
import type { InstrumentedMutant } from '../types.js';
import type { Frozen } from './frozen.js';
import { takesValue } from './hosts.js';
import { parseOutOfContext } from './one-line.js';
import { type Output, probeAfter, probeBefore } from './output.js';
import { Terms } from './terms.js';

/** Each probe makes its expression deeper for the project's compilers, and repeats a part of it. */
const MOST_DEPTH = 80;
const LONGEST_CODE = 2000;
const LONGEST_LABEL = 60;

/** A mutant behind the switch of an expression. */
export interface Switched {
  readonly mutant: InstrumentedMutant;
  readonly mutation: Mutation;
  /** What runs in the expression's place. */
  readonly code: string;
}

interface Probe {
  readonly terms: Terms;
  readonly original: ProbeTerm;
  /** The part that the program evaluates. */
  readonly seen?: Path;
  readonly operands: readonly t.Node[];
  readonly isCondition: boolean;
  readonly mutants: { mutant: InstrumentedMutant; term: ProbeTerm; isExact: boolean }[];
}

export class Probes {
  /** `hasPlainReads` unless a compiler makes the read of a variable do more, as in a component. */
  constructor(
    private readonly output: Output,
    private readonly script: Script,
    private readonly frozen: Frozen,
    private readonly scopes: Scopes,
    private readonly hasPlainReads: boolean,
  ) {}

  /** Sets the mutants' `probe`. Returns what the switch is to evaluate when none of them is on. */
  add(host: Path, site: number, switched: readonly Switched[]): string {
    if (host.depth > MOST_DEPTH || host.end - host.start > LONGEST_CODE || isAlwaysChanged(host.node)) return '';
    const isOptional = ({ mutation }: Switched): boolean =>
      !!mutation.level && mutation.mutatorName === 'OptionalChaining';
    const probes = [
      ...switched.filter(isOptional).map((one) => this.#ofOptional(host, one)),
      this.#ofExpression(
        host,
        switched.filter((one) => !isOptional(one)),
      ),
    ];
    return probes.map((probe) => (probe?.mutants.length ? this.#emit(site, probe) : '')).join('');
  }

  /** Without its `?.`, a chain does the same for as long as there is something before it. */
  #ofOptional(host: Path, { mutant, mutation }: Switched): Probe | undefined {
    const before = child(mutation.path!, 'object') ?? child(mutation.path!, 'callee')!;
    if (before.start !== host.start) return undefined;
    const terms = new Terms(host, this.scopes);
    const plain = terms.of(before.node);
    if (!plain && !this.#canSee(before)) return undefined;
    const original = plain ?? ['seen'];
    const mutants = [{ mutant, term: ['present', original] as ProbeTerm, isExact: true }];
    return { terms, original, seen: plain ? undefined : before, operands: [before.node], isCondition: false, mutants };
  }

  #ofExpression(host: Path, switched: readonly Switched[]): Probe | undefined {
    if (switched.length === 0) return undefined;
    const { text } = this.output;
    const terms = new Terms(host, this.scopes);
    const node = valueOf(host.node);
    const operands = host.children.filter(({ key }) => /^(left|right|argument)$/.test(key));
    const isPart = (part: Path) => (other: t.Node) => other === part.node;
    const seen = new Terms(host, this.scopes).of(node)
      ? undefined
      : (operands.find(
          (part) => this.#canSee(part) && new Terms(host, this.scopes).of(node, { isSeen: isPart(part) }),
        ) ?? host);
    if (seen === host && (node !== host.node || !this.#canSee(host))) return undefined;
    const original = terms.of(node, { isSeen: seen && isPart(seen) })!;
    // What lies left of the part that is seen is read after it, and may have changed.
    const isInOrder = (other: t.Node): boolean =>
      seen?.key !== 'right' || [node, other].every((one) => one.type === 'BinaryExpression' && isLiteral(one.left));

    const mutants = switched.flatMap(({ mutant, code }) => {
      const parsed = parseOutOfContext(code, 'expression', this.script)?.node;
      if (!parsed || (node !== host.node && !hasSameTarget(parsed, code, host.node, text))) return [];
      const other = node === host.node ? parsed : valueOf(parsed);
      const twin = seen && (other as unknown as Record<string, t.Node | undefined>)[seen.key];
      const isKept = seen !== host && !!twin && textOf(code, twin) === textOf(text, seen!);
      const term = terms.of(other, { isSeen: (part) => isKept && part === twin, takesCalls: seen === host });
      // With a call left out, the same value says little unless it is all that the call is there for.
      if (!term || (seen === host && (term[0] === 'is' ? other.type !== 'BooleanLiteral' : !isCall(node)))) return [];
      return { mutant, term, isExact: !seen || (isKept && isInOrder(other)) };
    });
    const isSplit = seen !== host && /^(Binary|Logical)Expression$/.test(node.type);
    const parts = isSplit ? [(node as t.Binary).left, (node as t.Binary).right] : [node];
    return { terms, original, seen, operands: parts, isCondition: isCondition(host), mutants };
  }

  #canSee(path: Path): boolean {
    return takesValue(path, this.script) && !this.frozen.staysBare(path) && !isFunction(withoutCasts(path.node));
  }

  #emit(site: number, { terms, original, seen, operands, isCondition, mutants }: Probe): string {
    const id = this.output.newSite();
    const labels = operands.map((node) => (isLiteral(node) ? undefined : labelOf(textOf(this.output.text, node))));
    for (const [index, { mutant, isExact }] of mutants.entries())
      mutant.probe = { id, index, operands: labels, isExact: isExact && this.hasPlainReads };
    const program: ProbeProgram = { site, original, mutants: mutants.map(({ term }) => term) };
    if (isCondition) program.isCondition = true;
    if (operands.length > 1) program.hasOperands = true;
    if (!seen) return probeBefore(id, program, terms.variables);
    probeAfter(this.output, seen, id, program, terms.variables);
    return '';
  }
}

/** Its mutants need no probe to tell that they give something else. */
function isAlwaysChanged(node: t.Node): boolean {
  return isLiteral(node) || isFunction(node) || /^(Array|Object|Update|New)Expression$/.test(node.type);
}

function isLiteral(node: t.Node): boolean {
  return node.type.endsWith('Literal') || (node.type === 'Identifier' && node.name === 'undefined');
}

/** For `a += b`, what is stored: `a + b`. */
function valueOf(node: t.Node): t.Node {
  if (node.type !== 'AssignmentExpression' || !/^[-+*/%]=$/.test(node.operator)) return node;
  return { ...node, type: 'BinaryExpression', operator: node.operator[0] } as t.BinaryExpression;
}

function hasSameTarget(one: t.Node, oneText: string, other: t.Node, otherText: string): boolean {
  const targetOf = (node: t.Node, text: string): string => textOf(text, (node as t.AssignmentExpression).left);
  return valueOf(one) !== one && targetOf(one, oneText) === targetOf(other, otherText);
}

function isCondition({ key, parent }: Path): boolean {
  const outer = parent?.node;
  if (outer?.type === 'LogicalExpression') return outer.operator !== '??' && isCondition(parent!);
  return outer?.type === 'UnaryExpression' ? outer.operator === '!' : key === 'test' && outer?.type !== 'SwitchCase';
}

function labelOf(code: string): string {
  const line = code.replace(/\s+/g, ' ');
  return line.length > LONGEST_LABEL ? `${line.slice(0, LONGEST_LABEL - 1)}…` : line;
}
