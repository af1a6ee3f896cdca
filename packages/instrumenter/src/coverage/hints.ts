// Reads `/* istanbul ignore … */` comments, which take code out of the coverage figures and leave its mutants alone.
import type { Script } from '../syntax/parse.js';
import { child, innermost, type Path, spanOf, subtree } from '../syntax/tree.js';

export interface Skipped {
  paths: Set<Path>;
  /** For an `if` statement, the arm that is not counted. */
  arms: Map<Path, string>;
}

const HINT = /^\s*istanbul\s+ignore\s+(next|if|else|file)\b/;

export function findSkipped({ root, comments }: Script): Skipped {
  const tops: (Path | undefined)[] = [];
  const arms = new Map<Path, string>();
  for (const comment of comments) {
    const hint = HINT.exec(comment.value)?.[1];
    if (!hint) continue;
    const next = innermost(root, spanOf(comment)).children.find(({ start }) => start >= comment.end!);
    if (hint === 'file') tops.push(root);
    else if (hint === 'next') tops.push(next);
    else if (next?.node.type === 'IfStatement') {
      arms.set(next, hint);
      tops.push(child(next, hint === 'if' ? 'consequent' : 'alternate'));
    }
  }
  return { paths: new Set(tops.flatMap((top) => (top ? subtree(top) : []))), arms };
}
