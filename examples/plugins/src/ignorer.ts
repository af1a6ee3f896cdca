// Ignores the mutants within calls of `invariant`.
import type { Ignorer, SyntaxNode } from '@faultline/api';

export const invariantIgnorer: Ignorer = {
  shouldIgnore({ node }) {
    const { callee } = node as SyntaxNode & { callee?: { name?: string } };
    return callee?.name === 'invariant' ? 'An invariant cannot be broken from outside.' : undefined;
  },
};
