// Decides whether a model's candidate becomes a mutant, by parsing it where it would stand.
import * as t from '@babel/types';
import type { Mutant } from '@faultline/api';
import { undeclaredNames } from './names.js';
import type { Position } from './positions.js';
import { powersIn } from './powers.js';
import { Site, statementAround, type Placed, type Variant } from './site.js';
import { nodesAround, rangeOf, type Edit, type ParsedFile } from './syntax.js';

export type Rejection = 'invalid' | 'identical' | 'unsafe' | 'outOfScope' | 'duplicate';

interface Statement {
  site: Site;
  /** The shapes that mutants have already given it. */
  taken: Set<string>;
}

/** What does not change the meaning of a node. */
const LAYOUT = new Set(['start', 'end', 'loc', 'extra', 'shorthand']);
const PREFIX_OPERATOR = /^(?:[!~+-]|(?:await|typeof|void)\s)/;

/** Judges the candidates for one file, and remembers those that it has accepted. */
export class Judge {
  readonly #file: ParsedFile;
  readonly #builtIn = new Map<t.Node, Edit[]>();
  readonly #statements = new Map<t.Node, Statement>();
  /** A name that the file uses without declaring it is one of its environment's globals. */
  readonly #globals: Set<string>;

  constructor(file: ParsedFile, builtInMutants: readonly Mutant[]) {
    this.#file = file;
    this.#globals = undeclaredNames(file.tree);
    for (const { fileName, location, replacement: text } of builtInMutants) {
      if (fileName !== file.name) continue;
      const edit = { start: file.source.offsetOf(location.start), end: file.source.offsetOf(location.end), text };
      const statement = statementAround(file.tree, edit);
      this.#builtIn.set(statement, [...(this.#builtIn.get(statement) ?? []), edit]);
    }
  }

  judge(position: Position, candidate: string): Edit | Rejection {
    const { site, taken } = this.#statementOf(position);
    const placed = place(site, position, candidate);
    if (!placed) return 'invalid';
    const original = site.original(placed.edit);
    const shape = shapeOf(placed.statement);
    if (shape === shapeOf(original.statement)) return 'identical';
    if (taken.has(shape)) return 'duplicate';
    const rejection = this.#checkNames(original, placed);
    if (rejection) return rejection;
    taken.add(shape);
    return placed.edit;
  }

  #checkNames(original: Variant, placed: Variant): Rejection | undefined {
    try {
      const powers = powersIn(original.tree, original.edited);
      if ([...powersIn(placed.tree, placed.edited)].some((power) => !powers.has(power))) return 'unsafe';
      // The whole statement, since a loop's body may need the variable that its header no longer declares.
      const names = undeclaredNames(placed.tree, rangeOf(placed.statement));
      return [...names].some((name) => !this.#globals.has(name)) ? 'outOfScope' : undefined;
    } catch {
      // Building scopes throws on some clashes of declarations that the parser lets through.
      return 'invalid';
    }
  }

  #statementOf(position: Position): Statement {
    const node = statementAround(this.#file.tree, position);
    let statement = this.#statements.get(node);
    if (!statement) {
      const site = new Site(this.#file, node);
      const builtIn = (this.#builtIn.get(node) ?? []).flatMap((edit) => site.write(edit) ?? []);
      statement = { site, taken: new Set(builtIn.map((placed) => shapeOf(placed.statement))) };
      this.#statements.set(node, statement);
    }
    return statement;
  }
}

function place(site: Site, position: Position, candidate: string): Placed | undefined {
  const { start, end } = position;
  const fragment = withoutEchoedLine(position, candidate.trim());
  for (const text of new Set([fragment, fragment.replace(/;(\s*(?:\/\/.*)?)$/, '$1')])) {
    const edit = { start, end, text: site.uncommented({ start, end, text }) };
    const placed = site.place(position.component === 'callee' ? asCallee(position.file, edit) : edit);
    if (placed) return placed;
  }
  return undefined;
}

/** Models often answer with the whole line. */
function withoutEchoedLine({ file, start, end }: Position, candidate: string): string {
  const { text } = file.source;
  const before = text.slice(text.lastIndexOf('\n', start - 1) + 1, start).trimStart();
  const after = /^.*/.exec(text.slice(end))![0].trimEnd();
  if (!before || !candidate.startsWith(before)) return candidate;
  const rest = candidate.slice(before.length);
  const tail = [after, after.replace(/\s*[{;]$/, '')].find((ending) => ending && rest.endsWith(ending));
  // In `f(<here>)`, the candidate `f(x)` might be meant as it is; but an echo is far likelier.
  return tail ? rest.slice(0, -tail.length) : candidate;
}

/** Drops the call's own arguments if they are repeated, and applies `!` or `await` to the call, not to the function. */
function asCallee({ tree, source }: ParsedFile, edit: Edit): Edit {
  const call = nodesAround(tree, edit).find((node) => node.end! > edit.end);
  if (!t.isCallExpression(call) || call.start !== edit.start) return edit;
  const rest = source.text.slice(edit.end, call.end!);
  const whole = edit.text.replace(/;$/, '');
  const text = whole.endsWith(rest) ? whole.slice(0, -rest.length) : edit.text;
  return PREFIX_OPERATOR.test(text) ? { ...rangeOf(call), text: text + rest } : { ...edit, text };
}

/** Equal for code that differs only in spacing, comments, quotes and needless parentheses. */
function shapeOf(statement: t.Node): string {
  return JSON.stringify(statement, (key, value: unknown) => {
    if (LAYOUT.has(key)) return undefined;
    let node = value as t.Node;
    while (t.isParenthesizedExpression(node)) node = node.expression;
    return node;
  });
}
