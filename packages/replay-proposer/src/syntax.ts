// Parses the project's files, whichever dialect they are in.
import { parse } from '@babel/parser';
import babelTraverse from '@babel/traverse';
import type * as t from '@babel/types';
import type { SourceFile } from '@faultline/api';
import { parseScript } from '@faultline/plugin-kit/dialects';

// A CommonJS default export: Node gives the whole module, and bundlers the function.
export const traverse = babelTraverse.default ?? babelTraverse;

export const isTypeScript = (name: string): boolean => /\.[cm]?tsx?$/.test(name);

/** Nothing for a file that is no script, or does not parse. */
export const treeOf = (file: SourceFile): t.File | undefined => parseScript(parse, file);
