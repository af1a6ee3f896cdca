// The text being instrumented: insertions round spans of the original, and the numbering of sites.
import type { ProbeProgram, ProbeTerm } from '@faultline/api';
import { inferredName, isAnonymous } from '../syntax/names.js';
import { statementClosedBy, statementOpenedBy } from '../syntax/text.js';
import type { Path, Span } from '../syntax/tree.js';

const SWITCHBOARD = '__faultline__';

const IS_THERE = `typeof ${SWITCHBOARD} !== "undefined"`;

/** True when the site's mutant is on. Code that is sent as text to where there is no switchboard still runs. */
export function atSite(site: number, probes = ''): string {
  return probes ? `${IS_THERE} && (${SWITCHBOARD}.at(${site})${probes})` : `${IS_THERE} && ${SWITCHBOARD}.at(${site})`;
}

/** For `atSite`: a probe that is worked out just before its expression. */
export function probeBefore(id: number, program: ProbeProgram, variables: readonly string[]): string {
  return ` || ${wanted(id)} && ${SWITCHBOARD}.see(false, ${question(id, program, variables)})`;
}

/** Has a probe worked out once the program has evaluated `seen`. */
export function probeAfter(
  output: Output,
  seen: Path,
  id: number,
  program: ProbeProgram,
  variables: readonly string[],
): void {
  const tail = `), ${IS_THERE} && ${wanted(id)} && ${question(id, program, variables)})`;
  output.wrapExpression(seen, Layer.counter, `(${IS_THERE} && ${SWITCHBOARD}.see || ((value) => value))((`, tail);
}

export function onLoop(id: number): string {
  return `${IS_THERE} && ${SWITCHBOARD}.onLoop && ${SWITCHBOARD}.onLoop(${id})`;
}

export function onTurn(id: number, gap: ProbeTerm, variables: readonly string[]): string {
  return `${IS_THERE} && ${SWITCHBOARD}.onTurn && ${SWITCHBOARD}.onTurn(${question(id, gap, variables)})`;
}

export function onEntry(site: number): string {
  return `${IS_THERE} && ${SWITCHBOARD}.enter && ${SWITCHBOARD}.enter(${site})`;
}

function wanted(id: number): string {
  return `${SWITCHBOARD}.probes && ${SWITCHBOARD}.probes.wants(${id})`;
}

/** The program is text, which costs the project's compilers least. It may stand in a page's `<script>`. */
function question(id: number, program: ProbeProgram | ProbeTerm, variables: readonly string[]): string {
  const text = JSON.stringify(program).replace(/[^ -~]|['\\]|<(?=[/!])/g, escaped);
  return `[${[id, `'${text}'`, ...variables].join(', ')}]`;
}

function escaped(char: string): string {
  return `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

export function isChoice(choice: number): string {
  return `${SWITCHBOARD}.choice === ${choice}`;
}

/** What to put round an anonymous function so that it gets `name` wherever it stands. */
export function naming(name: string | null | undefined): [open: string, close: string] {
  if (name == null) return ['', ''];
  const key = JSON.stringify(name).replace(/[\u2028\u2029]/g, escaped);
  return [`{ ${name === '__proto__' ? `[${key}]` : key}: `, ` }[${key}]`];
}

interface Wrap extends Span {
  open: string;
  close: string;
  /** Among wraps of one span, the lower rank is the outer. */
  rank: number;
}

/** From the outside in, for wraps of one node. */
export const Layer = { guard: 0, counter: 1, switch: 2, semicolon: 3 } as const;

export class Output {
  readonly #wraps: Wrap[] = [];
  readonly #guarded = new Set<Path>();
  readonly #terminated = new Set<Path>();
  #nextSite: number;

  constructor(
    readonly text: string,
    readonly firstSite = 0,
  ) {
    this.#nextSite = firstSite;
  }

  get siteCount(): number {
    return this.#nextSite - this.firstSite;
  }

  newSite(): number {
    return this.#nextSite++;
  }

  /** Spans must nest as the tree's do. `owner` orders wraps of one span. */
  wrap({ start, end }: Span, owner: Path | undefined, layer: number, open: string, close = ''): void {
    this.#wraps.push({ start, end, open, close, rank: (owner?.depth ?? 0) * 4 + layer });
  }

  /** Gives `(lead EXPRESSION tail)`, keeping a function's inferred name and the ends of statements. */
  wrapExpression(path: Path, layer: number, lead: string, tail = ''): void {
    let [open, close] = naming(isAnonymous(path.node) ? inferredName(path) : undefined);
    if (!open && /^(Sequence|ArrowFunction)Expression$/.test(path.node.type)) [open, close] = ['(', ')'];
    // Vue's compiler rewrites `export default` together with an opening parenthesis that follows it.
    const [before, after] = path.key === 'declaration' ? [' ', ''] : ['(', ')'];
    this.wrap(path, path, layer, before + lead + open, close + tail + after);

    const opened = statementOpenedBy(path);
    if (opened && !this.#guarded.has(opened)) this.wrap(opened, opened, Layer.guard, ';');
    if (opened) this.#guarded.add(opened);
    const closed = statementClosedBy(this.text, path);
    if (closed) this.terminate(closed);
  }

  /** Gives a statement its semicolon, once: a second would cut an `if` from its `else`. */
  terminate(statement: Path): void {
    if (!this.#terminated.has(statement)) this.wrap(statement, statement, Layer.semicolon, '', ';');
    this.#terminated.add(statement);
  }

  /** `copy` gives the text to put out for each stretch of the original. */
  render(copy = (start: number, end: number): string => this.text.slice(start, end)): string {
    const isEmpty = (wrap: Wrap): number => Number(wrap.start === wrap.end);
    this.#wraps.sort((a, b) => a.start - b.start || isEmpty(b) - isEmpty(a) || b.end - a.end || a.rank - b.rank);
    const pieces: string[] = [];
    const open: Wrap[] = [];
    let offset = 0;
    const put = (at: number, insertion: string): void => {
      pieces.push(copy(offset, at), insertion);
      offset = at;
    };
    const closeUpTo = (limit: number): void => {
      while (open.length > 0 && open.at(-1)!.end <= limit) put(open.at(-1)!.end, open.pop()!.close);
    };
    for (const wrap of this.#wraps) {
      closeUpTo(wrap.start);
      put(wrap.start, wrap.open);
      open.push(wrap);
    }
    closeUpTo(Infinity);
    put(this.text.length, '');
    return pieces.join('');
  }
}
