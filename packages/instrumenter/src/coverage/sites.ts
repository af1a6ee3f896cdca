// Adds sites that count statements, functions and branches, at the places where Istanbul counts them.
import type * as t from '@babel/types';
import type { SourceText } from '@faultline/plugin-kit';
import type { Frozen } from '../placement/frozen.js';
import { atSite, Layer, type Output } from '../placement/output.js';
import { bodyOf, tickBefore, tickInside } from '../placement/ticks.js';
import { inferredName, isAnonymous } from '../syntax/names.js';
import type { Script } from '../syntax/parse.js';
import { afterColon, locate } from '../syntax/text.js';
import { child, isFunction, isInStatementList, type Path, type Span } from '../syntax/tree.js';
import type { CoverageSites } from '../types.js';
import { displayName } from './functions.js';
import { findSkipped, type Skipped } from './hints.js';

/** An arm's place, and what puts its site into the output. */
type Arm = [span: Span, tick: (site: number) => void];

const COUNTED_STATEMENT = /^(?!Block|Empty)\w+Statement$/;

export class Counters {
  readonly #skipped: Skipped;

  constructor(
    private readonly source: SourceText,
    private readonly output: Output,
    private readonly script: Script,
    private readonly frozen: Frozen,
    private readonly sites: CoverageSites,
  ) {
    this.#skipped = findSkipped(script);
  }

  add(): void {
    for (const path of this.script.paths) {
      if (this.#skipped.paths.has(path) || this.frozen.has(path)) continue;
      const { node } = path;
      if (COUNTED_STATEMENT.test(node.type)) tickBefore(this.output, path, this.#statement(path));
      if (isFunction(node)) this.#function(path);
      else if (node.type === 'VariableDeclarator') this.#declarator(path);
      else if (node.type === 'ClassProperty' || node.type === 'ClassPrivateProperty') this.#value(child(path, 'value'));
      else if (node.type === 'IfStatement') this.#branch('if', path, this.#armsOfIf(path));
      else if (node.type === 'SwitchStatement') this.#branch('switch', path, this.#armsOfSwitch(path));
      else if (node.type === 'ConditionalExpression') this.#choice('cond-expr', path, path.children.slice(1));
      else if (node.type === 'AssignmentPattern') this.#choice('default-arg', path, [child(path, 'right')!]);
      else if (isLogical(path) && !isLogical(path.parent)) this.#choice('binary-expr', path, operandsOf(path));
    }
  }

  #statement(path: Path, site = this.output.newSite()): number {
    this.sites.statements.push({ location: locate(this.source, path), site });
    return site;
  }

  #canWrap(path: Path): boolean {
    return !this.frozen.staysBare(path) && !(isAnonymous(path.node) && inferredName(path) === null);
  }

  #value(value: Path | undefined): void {
    if (value && this.#canWrap(value)) tickInside(this.output, value, this.#statement(value));
  }

  /** Where it can, the site goes before the declaration, since compilers look for `const a = require(…)` and the like. */
  #declarator(path: Path): void {
    const [value, declaration] = [child(path, 'init'), path.parent!];
    if (!value) return;
    const standsAlone = isInStatementList(declaration) || declaration.key === 'declaration';
    if (standsAlone && (declaration.children[0] === path || !this.#canWrap(value))) {
      tickBefore(this.output, declaration, this.#statement(value));
    } else this.#value(value);
  }

  #function(path: Path): void {
    const body = bodyOf(path);
    const isBlock = body.node.type === 'BlockStatement';
    if (path.node.type === 'ClassPrivateMethod' || (!isBlock && !this.#canWrap(body))) return;
    const site = this.output.newSite();
    this.sites.functions.push({ name: displayName(path), location: locate(this.source, path), site });
    tickInside(this.output, body, isBlock ? site : this.#statement(body, site));
  }

  #branch(type: string, path: Path, arms: Arm[]): void {
    const counted = arms.map(([span, tick]) => {
      const site = this.output.newSite();
      tick(site);
      return { location: locate(this.source, span), site };
    });
    if (counted.length > 0) this.sites.branches.push({ type, location: locate(this.source, path), arms: counted });
  }

  #choice(type: string, path: Path, values: Path[]): void {
    const counted = values.filter((value) => !this.#skipped.paths.has(value) && this.#canWrap(value));
    const arms = counted.map((value): Arm => [value, (site) => tickInside(this.output, value, site)]);
    this.#branch(type, path, arms);
  }

  #armsOfIf(path: Path): Arm[] {
    const [test, consequent, alternate] = path.children as [Path, Path, Path?];
    const { output } = this;
    const then: Arm = [path, (site) => tickInside(output, consequent, site)];
    // A site that no mutant owns is never on, so it leaves a false condition false.
    const otherwise: Arm = [
      alternate ?? path,
      (site) => output.wrap(test, test, Layer.guard, '(', `) || ${atSite(site)}`),
    ];
    const skippedArm = this.#skipped.arms.get(path);
    return [...(skippedArm === 'if' ? [] : [then]), ...(skippedArm === 'else' ? [] : [otherwise])];
  }

  #armsOfSwitch({ children }: Path): Arm[] {
    const cases = children.filter((path) => path.key === 'cases' && !this.#skipped.paths.has(path));
    return cases.map((path): Arm => {
      const start = afterColon(this.source.text, path.node as t.SwitchCase);
      return [path, (site) => this.output.wrap({ start, end: start }, path, Layer.counter, `${atSite(site)};`)];
    });
  }
}

function isLogical(path: Path | undefined): boolean {
  return path?.node.type === 'LogicalExpression';
}

function operandsOf(path: Path): Path[] {
  return isLogical(path) ? path.children.flatMap(operandsOf) : [path];
}
