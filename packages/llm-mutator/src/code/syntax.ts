// Parses source files, and finds the nodes around a range of text.
import { parse, type ParserPlugin } from '@babel/parser';
import babelTraverse, { type NodePath } from '@babel/traverse';
import * as t from '@babel/types';
import type { Location, SourceFile } from '@faultline/api';
import { SourceText } from '@faultline/plugin-kit';
import { dialectsOf } from '@faultline/plugin-kit/dialects';

// A CommonJS default export: Node gives the whole module, and bundlers the function.
const traverse = babelTraverse.default ?? babelTraverse;

/** Offsets in a text; `end` is exclusive. */
export interface Range {
  start: number;
  end: number;
}

/** Text to write over a range. */
export interface Edit extends Range {
  text: string;
}

export interface ParsedFile {
  name: string;
  source: SourceText;
  tree: t.File;
  /** Parses another text in this file's dialect; nothing if it is not valid. */
  parse(text: string): t.File | undefined;
}

export function isScript(fileName: string): boolean {
  return dialectsOf(fileName).length > 0;
}

/** Takes the first dialect that fits the file's name and text. Throws the first dialect's error if none does. */
export function parseFile({ name, content }: SourceFile): ParsedFile {
  const errors: unknown[] = [];
  for (const plugins of dialectsOf(name)) {
    try {
      const tree = parseAs(content, plugins, /\.m[jt]sx?$/i.test(name) ? 'module' : 'unambiguous');
      const parseAlike = (text: string): t.File | undefined => {
        try {
          return parseAs(text, plugins, tree.program.sourceType);
        } catch {
          return undefined;
        }
      };
      return { name, source: new SourceText(content), tree, parse: parseAlike };
    } catch (error) {
      errors.push(error);
    }
  }
  throw errors[0] ?? new Error('it is neither JavaScript nor TypeScript');
}

function parseAs(text: string, plugins: ParserPlugin[], sourceType: 'module' | 'script' | 'unambiguous'): t.File {
  return parse(text, {
    plugins,
    sourceType,
    attachComment: false,
    createParenthesizedExpressions: true,
    allowReturnOutsideFunction: true,
    allowUndeclaredExports: true,
  });
}

export function rangeOf(node: t.Node | t.Comment): Range {
  return { start: node.start!, end: node.end! };
}

export function contains(outer: Range, inner: Range): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

export function sameRange(a: Range, b: Range): boolean {
  return a.start === b.start && a.end === b.end;
}

export function locationOf(source: SourceText, { start, end }: Range): Location {
  return { start: source.positionOf(start), end: source.positionOf(end) };
}

export function applyEdit(text: string, edit: Edit): string {
  return text.slice(0, edit.start) + edit.text + text.slice(edit.end);
}

export function childrenOf(node: t.Node): t.Node[] {
  const fields = node as unknown as Record<string, t.Node | (t.Node | null)[] | null | undefined>;
  return (t.VISITOR_KEYS[node.type] ?? []).flatMap((key) => fields[key]).filter((child) => child != null);
}

/** The nodes that contain `range`, innermost first. An empty range lies in no node that it merely touches. */
export function nodesAround(tree: t.File, range: Range): t.Node[] {
  const holds = (node: t.Node): boolean =>
    range.start < range.end ? contains(rangeOf(node), range) : node.start! < range.start && range.end < node.end!;
  const nodes: t.Node[] = [];
  for (let node: t.Node | undefined = tree.program; node; node = childrenOf(node).find(holds)) nodes.unshift(node);
  return nodes;
}

/** Calls `visit`, with scopes at hand, for every node that lies in `range`. */
export function visitRange(tree: t.File, range: Range, visit: (path: NodePath) => void): void {
  traverse(tree, {
    enter(path) {
      if (path.node.end! <= range.start || path.node.start! >= range.end) path.skip();
      else if (contains(range, rangeOf(path.node))) visit(path);
    },
  });
}
