// Parses a script with an edit written in, and tells which parts of the tree the edit leaves as they were.
import { parseCode, type Script } from '../syntax/parse.js';
import { byPlace, contains, isFunctionBody, listPaths, type Path, type Span, subtree } from '../syntax/tree.js';

export interface Edit extends Span {
  replacement: string;
}

export interface Reparsed {
  /** The file with the edit written in. */
  text: string;
  /** Each node round the edit, innermost first, whose surroundings are unchanged, with the node that took its place. */
  pairs: { before: Path; after: Path }[];
}

/** Throws Babel's error where the edited script does not parse. `path` holds the edit. */
export function reparse(original: string, script: Script, path: Path, edit: Edit): Reparsed {
  const text = original.slice(0, edit.start) + edit.replacement + original.slice(edit.end);
  const growth = text.length - original.length;
  const chain: Path[] = [];
  for (let outer: Path | undefined = path; outer; outer = outer.parent) chain.unshift(outer);

  const pairsWithin = (kept: Path): Reparsed['pairs'] => {
    const paths = listPaths(parseCode(skeletonOf(text, script, kept, growth), script.kind, script.options).node);
    checkPatterns(paths.filter(({ start, end }) => start <= edit.end + growth && end >= edit.start));
    const pairs = [{ before: script.root, after: paths[0]! }];
    for (const before of chain.slice(1)) {
      const after = counterpart(before, pairs[0]!.after, edit, growth);
      if (!after) break;
      pairs.unshift({ before, after });
    }
    return pairs;
  };
  // While an edit stays within its statement, the functions outside that cannot matter, and they are most of the work.
  const statement = chain.findLast(({ node }) => /(?<!Block)Statement$|Declaration$/.test(node.type)) ?? script.root;
  const pairs = pairsWithin(statement);
  return { text, pairs: pairs[0]!.before.depth >= statement.depth ? pairs : pairsWithin(script.root) };
}

/** Babel leaves patterns unchecked, and an illegal one keeps the whole file from loading. */
function checkPatterns(paths: readonly Path[]): void {
  for (const { node } of paths) if (node.type === 'RegExpLiteral') new RegExp(node.pattern, node.flags);
}

/** The edited script, with the bodies of the functions beside `kept` blanked. */
function skeletonOf(text: string, script: Script, kept: Span, growth: number): string {
  const isBeside = (path: Path): boolean =>
    path.node.type === 'BlockStatement' && isFunctionBody(path) && (path.end <= kept.start || path.start >= kept.end);
  const bodies = subtree(script.root, (path) => !isBeside(path)).filter(isBeside);
  let [skeleton, offset] = ['', script.start];
  for (const body of bodies.sort(byPlace)) {
    const start = body.start + 1 + (body.start >= kept.end ? growth : 0);
    const length = body.end - body.start - 2;
    skeleton += text.slice(offset, start) + ' '.repeat(length);
    offset = start + length;
  }
  return skeleton + text.slice(offset, script.end + growth);
}

/** What is a node's own: its type, operator, flags and the like. */
function traitsOf({ node }: Path): string {
  const traits = Object.entries(node).filter(
    ([name, value]) => typeof value !== 'object' && !/^(start|end)$/.test(name),
  );
  return traits.join();
}

/** The child of `newParent` that stands where `before` stood, if the parent and its other children are unchanged. */
function counterpart(before: Path, newParent: Path, edit: Span, growth: number): Path | undefined {
  const { children } = before.parent!;
  if (traitsOf(before.parent!) !== traitsOf(newParent) || children.length !== newParent.children.length) return;
  const isSame = children.every((old, index) => {
    const now = newParent.children[index]!;
    if (old.key !== now.key) return false;
    if (old === before) return contains({ start: old.start, end: old.end + growth }, now);
    const shift = old.start >= edit.end ? growth : 0;
    const isApart = old.start >= edit.end || old.end <= edit.start;
    return isApart && old.node.type === now.node.type && old.start + shift === now.start && old.end + shift === now.end;
  });
  return isSame ? newParent.children[children.indexOf(before)] : undefined;
}
