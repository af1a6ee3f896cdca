// Tries edits in one statement of a file. The bodies of unrelated functions are left out, so that a try is cheap
// however long the file is; every name that the statement can see is still declared.
import * as t from '@babel/types';
import {
  applyEdit,
  childrenOf,
  contains,
  nodesAround,
  rangeOf,
  sameRange,
  type Edit,
  type ParsedFile,
  type Range,
} from './syntax.js';

/** A program that parses, and where the edit and its statement lie in it. */
export interface Variant {
  tree: t.File;
  edited: Range;
  statement: t.Node;
}

export interface Placed extends Variant {
  /** In the file's own offsets. */
  edit: Edit;
}

/** Kinds of node that an edit may turn into one another without changing what belongs to what. */
const KIN = [/^(?:Optional)?CallExpression$|^NewExpression$/, /^For\w*Statement$/, /MemberExpression$/];

export function statementAround(tree: t.File, range: Range): t.Node {
  const nodes = nodesAround(tree, range);
  const isLoopHead = (node: t.Node, parent?: t.Node): boolean => t.isFor(parent) && parent.body !== node;
  return nodes.find((node, index) => t.isStatement(node) && !isLoopHead(node, nodes[index + 1])) ?? tree.program;
}

export class Site {
  readonly #file: ParsedFile;
  readonly #text: string;
  readonly #tree: t.File;
  /** How many characters were left out before the statement. */
  readonly #shift: number;

  constructor(file: ParsedFile, statement: t.Node) {
    const { text, shift } = withoutOtherBodies(file, rangeOf(statement));
    const tree = file.parse(text);
    this.#file = file;
    [this.#text, this.#tree, this.#shift] = tree ? [text, tree, shift] : [file.source.text, file.tree, 0];
  }

  original(range: Range): Variant {
    const edited = this.#local(range);
    return { tree: this.#tree, edited, statement: statementAround(this.#tree, edited) };
  }

  /** The edit exactly as it is, if the result parses. */
  write(edit: Edit): Placed | undefined {
    const local = this.#local(edit);
    const tree = this.#file.parse(applyEdit(this.#text, { ...local, text: edit.text }));
    if (!tree) return undefined;
    const edited = { start: local.start + (/^;\(/.test(edit.text) ? 1 : 0), end: local.start + edit.text.length };
    return { edit, tree, edited, statement: statementAround(tree, edited) };
  }

  /** The edit, in parentheses if need be, provided that all the code around it keeps its structure. */
  place(edit: Edit): Placed | undefined {
    const bare = this.write(edit);
    if (bare && this.#keepsStructure(bare)) return bare;
    // Without the semicolon, a parenthesis that opens a statement may continue the line before.
    for (const lead of ['', ';']) {
      const placed = this.write({ ...edit, text: `${lead}(${edit.text})` });
      if (!placed) continue;
      const [inner] = nodesAround(placed.tree, placed.edited);
      const isWhole = t.isParenthesizedExpression(inner) && sameRange(rangeOf(inner), placed.edited);
      if (isWhole && this.#keepsStructure(placed)) return placed;
    }
    return undefined;
  }

  /** The edit's text less its comments, of which one at the end of a line would swallow the code after it. */
  uncommented(edit: Edit): string {
    const placed = /\/[/*]/.test(edit.text) && this.write({ ...edit, text: `${edit.text}\n` });
    if (!placed) return edit.text;
    const { start } = placed.edited;
    return (placed.tree.comments ?? [])
      .filter((comment) => contains(placed.edited, rangeOf(comment)))
      .reduceRight((text, c) => applyEdit(text, { start: c.start! - start, end: c.end! - start, text: ' ' }), edit.text)
      .trim();
  }

  /** Whether the node that held the range is still there, with all its other children. */
  #keepsStructure({ edit, tree, edited }: Placed): boolean {
    const range = this.#local(edit);
    const owner = nodesAround(this.#tree, range).find((node) => !sameRange(rangeOf(node), range));
    if (!owner) return true;
    const growth = edited.end - range.end;
    const expected = { start: owner.start === range.start ? edited.start : owner.start!, end: owner.end! + growth };
    const heir = nodesAround(tree, expected).find((node) => sameRange(rangeOf(node), expected) && areKin(node, owner));
    if (!heir) return false;
    const children = childrenOf(heir);
    return childrenOf(owner).every((child) => {
      // The statement before a leading semicolon takes that semicolon as its own.
      if (child.end! <= range.start) return children.some((c) => c.start === child.start && c.end! <= edited.start);
      const moved = { start: child.start! + growth, end: child.end! + growth };
      return child.start! < range.end || children.some((other) => sameRange(rangeOf(other), moved));
    });
  }

  #local({ start, end }: Range): Range {
    return { start: start - this.#shift, end: end - this.#shift };
  }
}

function areKin(a: t.Node, b: t.Node): boolean {
  return a.type === b.type || KIN.some((kin) => kin.test(a.type) && kin.test(b.type));
}

function withoutOtherBodies({ source, tree }: ParsedFile, kept: Range): { text: string; shift: number } {
  const bodies: Range[] = [];
  const collect = (node: t.Node): void => {
    const isApart = node.end! <= kept.start || node.start! >= kept.end;
    if (isApart && t.isFunction(node) && t.isBlockStatement(node.body)) bodies.push(rangeOf(node.body));
    else childrenOf(node).forEach(collect);
  };
  collect(tree.program);
  let [text, shift, from] = ['', 0, 0];
  for (const { start, end } of bodies.sort((a, b) => a.start - b.start)) {
    text += `${source.text.slice(from, start)}{}`;
    if (end <= kept.start) shift += end - start - '{}'.length;
    from = end;
  }
  return { text: text + source.text.slice(from), shift };
}
