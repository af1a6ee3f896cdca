// Finds code whose tests cannot tell `null` from `undefined`.
import type { Mutator } from '@faultline/api';

export const nullMutator: Mutator = {
  *mutate({ node }) {
    if (node.type === 'NullLiteral') yield 'undefined';
  },
};
