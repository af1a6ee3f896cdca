// Mutant ids. An id comes from what the mutant is and from the names round it, never from a line number,
// so that it outlives changes to other code.
import { hash } from 'node:crypto';
import type { Mutation } from './mutators/mutation.js';
import { labelOf } from './syntax/names.js';
import { LINE_BREAK } from './syntax/text.js';
import { closest, isField, type Path } from './syntax/tree.js';

/** How much of its own statement, on either side, tells a mutant from its twins. */
const CONTEXT = 80;

function isUnit({ node }: Path): boolean {
  if (node.type === 'BlockStatement') return false;
  return (
    /(Statement|Declaration|Declarator|Method|Case)$|^(ObjectProperty|JSXAttribute)$/.test(node.type) || isField(node)
  );
}

function contextOf(text: string, { path, start, end }: Mutation): string {
  const holder = closest(path, isUnit);
  const unit = holder ?? { start, end };
  // What follows a condition or a header is the body, which is other code.
  const body = holder?.children.find(({ key }) => key === 'body' || key === 'consequent');
  const limit = Math.min(unit.end, end + CONTEXT, Math.max(end, body?.start ?? Infinity));
  const before = text
    .slice(Math.max(unit.start, start - CONTEXT), start)
    .split(LINE_BREAK)
    .at(-1);
  return `${before}\0${text.slice(end, limit).split(LINE_BREAK, 1)[0]}`;
}

/** Gives the ids of one file's mutants, to be called in order of place. */
export function idMaker(fileName: string, text: string): (mutation: Mutation) => string {
  const twins = new Map<string, number>();
  const scopes = new Map<Path, string>();
  const scopeOf = (path: Path | undefined): string => {
    if (!path) return '';
    let scope = scopes.get(path);
    if (scope === undefined) {
      const label = labelOf(path.node);
      scopes.set(path, (scope = scopeOf(path.parent) + (label === undefined ? '' : `/${label}`)));
    }
    return scope;
  };
  return (mutation) => {
    const { path, start, end, mutatorName, code, replacement } = mutation;
    const parts = [
      scopeOf(path?.parent),
      contextOf(text, mutation),
      text.slice(start, end),
      mutatorName,
      code ?? replacement,
    ];
    let digest = hash('sha1', `${fileName}\0${parts.join('\0').replace(/\s+/g, '')}`);
    const count = twins.get(digest) ?? 0;
    twins.set(digest, count + 1);
    if (count > 0) digest = hash('sha1', `${digest}${count}`);
    return parseInt(digest.slice(0, 12), 16).toString(36).padStart(10, '0');
  };
}
