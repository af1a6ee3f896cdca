// Parses one stretch of code with Babel. The dialect comes from the file's name, never from the project's Babel config.
import { createRequire } from 'node:module';
import type { ParserOptions, ParserPlugin } from '@babel/parser';
import type * as t from '@babel/types';
import type { SourceText } from '@faultline/plugin-kit';
import { listPaths, type Path, type Span } from './tree.js';

// `import` would first scan the whole of this large CommonJS file for the names that it exports.
const babel = createRequire(import.meta.url)('@babel/parser') as typeof import('@babel/parser');

/** Code within a file: all of a plain one, or a script or template expression of a component or page. */
export interface Region extends Span {
  /** A file extension, without the dot. */
  language: string;
  /** A `reference` is an expression whose outermost form the framework depends on. */
  kind: 'program' | 'expression' | 'reference';
  /** It runs for each instance of a component, and not when the file loads. */
  perInstance?: boolean;
}

export interface Script extends Region {
  /** The `Program`, or the expression. */
  root: Path;
  paths: Path[];
  comments: t.Comment[];
  options: ParserOptions;
}

export interface ParseSettings {
  plugins?: unknown[] | null;
  /** Plugins may look at a node's `leadingComments`. */
  attachComment?: boolean;
}

export type BabelError = SyntaxError & { pos?: number };

const ALWAYS: ParserPlugin[] = ['decoratorAutoAccessors', 'deprecatedImportAssert', 'exportDefaultFrom'];

const PROPOSALS: ParserPlugin[] = [
  'deferredImportEvaluation',
  'doExpressions',
  'functionBind',
  'functionSent',
  'partialApplication',
  ['pipelineOperator', { proposal: 'minimal' }],
  'sourcePhaseImports',
  'throwExpressions',
];

export function isTypeScript(language: string): boolean {
  return /^[cm]?tsx?$/.test(language);
}

/** In the order in which they are tried. */
function dialects(language: string, code: string): ParserPlugin[][] {
  let bases: ParserPlugin[][] = [['jsx'], ['jsx', 'flow']];
  if (language === 'tsx') bases = [['typescript', 'jsx']];
  else if (isTypeScript(language)) bases = [['typescript'], ['typescript', 'jsx']];
  else if (/^\s*(\/\/|\/?\*+).*@flow\b/m.test(code)) bases = [['jsx', ['flow', { all: true }]]];
  return bases.flatMap((base) => [
    [...base, ...ALWAYS, 'decorators-legacy'],
    [...base, ...ALWAYS, 'decorators', ...PROPOSALS],
  ]);
}

/** Throws the error of the dialect that got furthest. */
export function parseRegion(source: SourceText, region: Region, settings: ParseSettings = {}): Script {
  const code = source.text.slice(region.start, region.end);
  const { line, column } = source.positionOf(region.start);
  let furthest: BabelError | undefined;
  for (const plugins of withOwnPlugins(dialects(region.language, code), settings.plugins)) {
    const options: ParserOptions = {
      plugins,
      sourceType: region.kind === 'program' && !/^m[jt]s$/.test(region.language) ? 'unambiguous' : 'module',
      allowReturnOutsideFunction: true,
      allowNewTargetOutsideFunction: true,
      allowUndeclaredExports: true,
      attachComment: settings.attachComment ?? false,
      startIndex: region.start,
      startLine: line,
      startColumn: column - 1,
    };
    try {
      const { node, comments } = parseCode(code, region.kind, options);
      const paths = listPaths(node);
      return { ...region, root: paths[0]!, paths, comments, options };
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      if (!furthest || ((error as BabelError).pos ?? 0) > (furthest.pos ?? 0)) furthest = error;
    }
  }
  throw furthest;
}

/** A list written for JavaScript files must not keep TypeScript files from parsing. */
function withOwnPlugins(defaults: ParserPlugin[][], own: unknown[] | null | undefined): ParserPlugin[][] {
  if (!own) return defaults;
  const plugins = own as ParserPlugin[];
  if (defaults[0]![0] !== 'typescript') return [plugins];
  const kept = plugins.filter((plugin) => !/^(flow|jsx|typescript)/.test(String(plugin)));
  return defaults.map((dialect) => [...dialect.filter((name) => name === 'typescript' || name === 'jsx'), ...kept]);
}

export function parseCode(
  code: string,
  kind: Region['kind'],
  options: ParserOptions,
): { node: t.Node; comments: t.Comment[] } {
  const result = kind === 'program' ? babel.parse(code, options) : babel.parseExpression(code, options);
  const node = (result.type === 'File' ? result.program : result) as t.Node;
  return { node, comments: ((result as t.File).comments ?? []) as t.Comment[] };
}
