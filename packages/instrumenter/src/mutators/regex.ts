// The mutator of regular expressions, on weapon-regex.
import type * as t from '@babel/types';
import type { Path } from '../syntax/tree.js';
import type { BuiltInMutator, MutatorContext } from './mutator.js';

/** Every change that weapon-regex makes at its first level needs one of these. */
const MUTABLE = /[$^*+?{[\\]/;

/** The `new RegExp(…)` of which this is the pattern. */
function constructionOf({ node, parent }: Path): t.NewExpression | undefined {
  const call = parent?.node;
  if (call?.type !== 'NewExpression' || call.arguments[0] !== node) return undefined;
  return call.callee.type === 'Identifier' && call.callee.name === 'RegExp' ? call : undefined;
}

export const Regex: BuiltInMutator = {
  RegExpLiteral: ({ node }, { mutatePattern }) =>
    mutatePattern(node.pattern, node.flags).map((pattern) => `/${pattern || '(?:)'}/${node.flags}`),
  StringLiteral(path, { mutatePattern }) {
    const call = constructionOf(path);
    if (!call) return [];
    const flags = call.arguments[1]?.type === 'StringLiteral' ? call.arguments[1].value : undefined;
    // A bare closing tag would end the script of a page or component.
    const quote = (pattern: string): string => JSON.stringify(pattern).replace(/<(?=\/script)/gi, '<\\');
    return mutatePattern(path.node.value, flags).map(quote);
  },
};

function hasMutablePattern(path: Path): boolean {
  const { node } = path;
  if (node.type === 'RegExpLiteral') return MUTABLE.test(node.pattern);
  return node.type === 'StringLiteral' && !!constructionOf(path) && MUTABLE.test(node.value);
}

function isLegal(pattern: string, flags: string | undefined): boolean {
  try {
    new RegExp(pattern, flags);
    return true;
  } catch {
    return false;
  }
}

/** weapon-regex is slow to load, so only code that has a pattern pays for it. */
export async function loadPatternMutator(paths: readonly Path[]): Promise<MutatorContext['mutatePattern']> {
  if (!paths.some(hasMutablePattern)) return () => [];
  const { mutate } = await import('weapon-regex');
  return (pattern, flags) => {
    try {
      const mutants = mutate(pattern, flags, { mutationLevels: [1] });
      return mutants.map((mutant) => mutant.pattern).filter((mutated) => isLegal(mutated, flags));
    } catch {
      // It throws on syntax that it does not know. Such a pattern gets no mutants.
      return [];
    }
  };
}
