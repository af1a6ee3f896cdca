// What a file's syntax says about the modules that it loads. For core alone: it is no part of the published interface.
import type * as t from '@babel/types';
import type { SourceFile } from '@faultline/api';
import { SourceText } from '@faultline/plugin-kit';
import { scriptRegions } from './formats/index.js';
import { parseRegion } from './syntax/parse.js';
import type { Path } from './syntax/tree.js';

/** Names by which code finds files as it runs. */
const FINDS_FILES = /^(__dirname|__filename|(readdir|readFile|glob)(Sync)?)$/;
const STACKS = /^(stack|prepareStackTrace|getCallSites?)$/;
const LOADS_MODULE = /^(require\w*|importActual)$/;
const PLAIN_META = ['env', 'vitest', 'hot'];

export interface Loads {
  /** What it imports or requires, types aside. */
  specifiers: string[];
  /** All its strings, since any function may load a path. */
  strings: string[];
  /** It works out what to load as it runs, or cannot be parsed. */
  isComputed: boolean;
  /** It names a means to learn where in their files the calls that are under way stand. */
  readsStacks: boolean;
}

export function findLoads({ name, content }: SourceFile): Loads {
  // A component can name its script or its template in an attribute.
  const sources = /\.(vue|svelte)$/.test(name) ? [...content.matchAll(/\bsrc=["']([^"']+)/g)] : [];
  const loads: Loads = {
    specifiers: [],
    strings: sources.map((match) => match[1]!),
    isComputed: false,
    readsStacks: false,
  };
  const source = new SourceText(content);
  for (const region of scriptRegions(name, content)) {
    try {
      for (const path of parseRegion(source, region).paths) note(path, loads);
    } catch (error) {
      if (!(error instanceof SyntaxError || error instanceof RangeError)) throw error;
      loads.isComputed = loads.readsStacks = true;
    }
  }
  return loads;
}

function note({ node, parent }: Path, loads: Loads): void {
  const text = textOf(node);
  if (text !== undefined && !isOfTypes(parent?.node)) loads.strings.push(text);
  loads.readsStacks ||= STACKS.test(node.type === 'Identifier' ? node.name : (text ?? ''));
  const loaded = loadedBy(node);
  const specifier = loaded && textOf(loaded);
  if (specifier !== undefined) loads.specifiers.push(specifier);
  else if (loaded || findsFiles(node, parent?.node)) loads.isComputed = true;
}

/** The expression that names the module, if the node loads one. */
function loadedBy(node: t.Node): t.Node | undefined {
  if (node.type === 'TSExternalModuleReference') return node.expression;
  if (node.type !== 'CallExpression')
    return 'source' in node && !isOfTypes(node) ? (node.source ?? undefined) : undefined;
  const { callee, arguments: given } = node;
  if (callee.type === 'Import' || nameOf(callee) === 'require') return given[0];
  // A function of the project's, such as `requireUser(request)`, loads nothing.
  return LOADS_MODULE.test(nameOf(callee)) && given[0] && textOf(given[0]) !== undefined ? given[0] : undefined;
}

function findsFiles(node: t.Node, parent: t.Node | undefined): boolean {
  if (node.type === 'Identifier') return FINDS_FILES.test(node.name);
  if (node.type === 'MetaProperty') return node.meta.name === 'import' && !PLAIN_META.includes(nameOf(parent));
  return node.type === 'MemberExpression' && nameOf(node.object) === 'require' && nameOf(node) === 'context';
}

function isOfTypes(node: t.Node | undefined): boolean {
  const { importKind, exportKind } = (node ?? {}) as { importKind?: string; exportKind?: string };
  return importKind === 'type' || exportKind === 'type' || node?.type === 'TSImportType';
}

function nameOf(node: t.Node | undefined): string {
  const last = node?.type === 'MemberExpression' ? node.property : node;
  return last?.type === 'Identifier' ? last.name : '';
}

function textOf(node: t.Node): string | undefined {
  if (node.type === 'StringLiteral') return node.value;
  return node.type === 'TemplateLiteral' && node.expressions.length === 0 ? node.quasis[0]!.value.cooked : undefined;
}
