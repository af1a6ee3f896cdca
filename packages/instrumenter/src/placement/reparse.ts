// Parses a script with an edit written in, and tells which parts of the tree the edit leaves as they were.
import { parseCode, type Script } from '../syntax/parse.js';
import { contains, isFunctionBody, listPaths, type Path, type Span, subtree } from '../syntax/tree.js';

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
  const { node } = parseCode(skeletonOf(text, script, edit, growth), script.kind, script.options);

  const chain: Path[] = [];
  for (let outer: Path | undefined = path; outer; outer = outer.parent) chain.unshift(outer);
  const pairs = [{ before: script.root, after: listPaths(node)[0]! }];
  for (const before of chain.slice(1)) {
    const after = counterpart(before, pairs[0]!.after, edit, growth);
    if (!after) break;
    pairs.unshift({ before, after });
  }
  return { text, pairs };
}

/** The script with the bodies of all other functions blanked: they cannot matter, and are most of the work. */
function skeletonOf(text: string, script: Script, edit: Span, growth: number): string {
  const isOther = (path: Path): boolean =>
    path.node.type === 'BlockStatement' && isFunctionBody(path) && (path.end < edit.start || path.start > edit.end);
  const bodies = subtree(script.root, (path) => !isOther(path)).filter(isOther);
  let [skeleton, offset] = ['', script.start];
  for (const body of bodies.sort((a, b) => a.start - b.start)) {
    const start = body.start + 1 + (body.start > edit.end ? growth : 0);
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
