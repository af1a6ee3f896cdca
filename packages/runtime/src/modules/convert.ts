// Turns an ES module into a function, which can be evaluated many times. Every line keeps its number.
// An imported name holds the exporter's getter, and each use calls it. That keeps bindings live, and their errors too.
import type { AnyNode, ExportDefaultDeclaration, Identifier, ImportAttribute, Literal } from 'acorn';
import { parse } from './parse.js';
import { findUses, namesIn } from './uses.js';

/** What converted code calls in place of `import`. */
export const IMPORT = '__faultline_import__';
const [META, EXPORT, DEFAULT] = ['meta', 'export', 'default'].map((name) => `__faultline_${name}__`) as [
  string,
  string,
  string,
];
const EXPORT_DEFAULT = /export(?:\s|\/\*[^]*?\*\/|\/\/.*)+default/y;
const BEFORE_PARAMETERS = /(?:[^(/]|\/\*[^]*?\*\/|\/\/.*)*/y;

export interface ModuleRequest {
  specifier: string;
  /** From the import's attributes. */
  type?: string;
}

/** The index of a request, and the name of one of its exports. Null stands for all of them. */
export type Imported = [request: number, name: string | null];

/** Plain JSON. */
export interface Converted {
  /** Evaluates to a `ModuleFunction`. Its first line is not the module's. */
  code: string;
  requests: ModuleRequest[];
  imports: Imported[];
  /** The exports that the module declares, in the order of their getters. */
  ownExports: string[];
  reExports: [name: string, from: Imported][];
  /** The requests of `export *`. */
  stars: number[];
  hasTopLevelAwait: boolean;
}

export type Getter = () => unknown;

/** The generator's first step hoists the functions and hands over the getters. Its second evaluates the module. */
export type ModuleFunction = (
  importModule: (specifier: unknown, options?: unknown) => Promise<unknown>,
  meta: () => object,
  handOver: (getters: Getter[]) => void,
) => [bind: (getters: Getter[]) => void, steps: Generator | AsyncGenerator];

type Edit = [start: number, end: number, text: string];

export function convertModule(text: string): Converted {
  const program = parse(text, 'module');
  const edits: Edit[] = text.startsWith('#!') ? [[0, 2, '//']] : [];
  const [requests, stars]: [ModuleRequest[], number[]] = [[], []];
  const [imports, reExports] = [new Map<string, Imported>(), new Map<string, Imported>()];
  /** By exported name, the local one. */
  const locals = new Map<string, string>();
  let naming = '';

  const remove = (start: number, end: number, left = ';'): void =>
    void edits.push([start, end, left + text.slice(start, end).replace(/./g, '')]);
  const request = (source: Literal, attributes: ImportAttribute[] = []): number => {
    const type = attributes.find(({ key }) => nameOf(key) === 'type')?.value.value as string | undefined;
    return requests.push({ specifier: source.value as string, type }) - 1;
  };
  const exportDefault = ({ start, end, declaration }: ExportDefaultDeclaration): string => {
    const keywordsEnd = endOf(EXPORT_DEFAULT, text, start);
    const name = declaration.type.endsWith('Declaration') && (declaration as { id?: Identifier }).id?.name;
    if (name || declaration.type === 'FunctionDeclaration') remove(start, keywordsEnd);
    if (name) return name;
    if (declaration.type === 'FunctionDeclaration') {
      const at = endOf(BEFORE_PARAMETERS, text, declaration.start);
      edits.push([at, at, ` ${DEFAULT}`]);
      naming = `({}).constructor.defineProperty(${DEFAULT},'name',{value:'default'});`;
    } else {
      // As a member, a function or class without a name gets the one that the export would give it.
      remove(start, keywordsEnd, `;const ${DEFAULT}={default:`);
      edits.push([text[end - 1] === ';' ? end - 1 : end, end, '}.default;']);
    }
    return DEFAULT;
  };

  for (const node of program.body) {
    if (node.type === 'ImportDeclaration') {
      const from = request(node.source, node.attributes);
      for (const one of node.specifiers) {
        const name = one.type === 'ImportSpecifier' ? nameOf(one.imported) : 'default';
        imports.set(one.local.name, [from, one.type === 'ImportNamespaceSpecifier' ? null : name]);
      }
      remove(node.start, node.end);
    } else if (node.type === 'ExportAllDeclaration') {
      const from = request(node.source, node.attributes);
      if (node.exported) reExports.set(nameOf(node.exported), [from, null]);
      else stars.push(from);
      remove(node.start, node.end);
    } else if (node.type === 'ExportNamedDeclaration') {
      const from = node.source && request(node.source, node.attributes);
      for (const { local, exported } of node.specifiers) {
        if (typeof from === 'number') reExports.set(nameOf(exported), [from, nameOf(local)]);
        else locals.set(nameOf(exported), nameOf(local));
      }
      for (const name of node.declaration ? declaredBy(node.declaration) : []) locals.set(name, name);
      remove(node.start, node.declaration?.start ?? node.end);
    } else if (node.type === 'ExportDefaultDeclaration') locals.set('default', exportDefault(node));
  }
  for (const [name, local] of locals)
    if (imports.has(local) && locals.delete(name)) reExports.set(name, imports.get(local)!);

  const { names, dynamicImports, metas, hasTopLevelAwait } = findUses(program, new Set(imports.keys()));
  for (const { node, role } of names) {
    const call = `${node.name}()`;
    edits.push([node.start, node.end, role === 'shorthand' ? `${node.name}:${call}` : role ? `(${call})` : call]);
  }
  for (const { start, end } of metas) remove(start, end, `${META}()`);
  edits.push(...dynamicImports.map(callOfOurs));

  const bound = [...imports.keys()].join();
  const head =
    `(function(${IMPORT},${META},${EXPORT}){'use strict';${bound && `let ${bound};`}` +
    `return[(${DEFAULT})=>{[${bound}]=${DEFAULT}},(${hasTopLevelAwait ? 'async ' : ''}function*(){${naming}` +
    `${EXPORT}([${[...locals.values()].map((local) => `()=>${local}`).join()}]);yield;`;
  return {
    code: `${head}\n${edited(text, edits)}\n})()]})`,
    requests,
    imports: [...imports.values()],
    ownExports: [...locals.keys()],
    reExports: [...reExports],
    stars,
    hasTopLevelAwait,
  };
}

/** Points the `import()` calls of a CommonJS module at `IMPORT`. */
export function convertScript(text: string): string {
  return edited(text, findUses(parse(text, 'script'), new Set()).dynamicImports.map(callOfOurs));
}

/** False only where there is surely no `import()`. Types in comments are written with that word too. */
export function mayImport(text: string): boolean {
  for (const { index } of text.matchAll(/(?<![.\w$])import\s*\(/g)) {
    const before = text.slice(text.lastIndexOf('\n', index) + 1, index);
    if (!/^\s*(\/\/|(\/\*)?\*(?!\/)(?!.*\*\/))/.test(before)) return true;
  }
  return false;
}

function callOfOurs({ start }: AnyNode): Edit {
  return [start, start + 'import'.length, IMPORT];
}

function declaredBy(node: AnyNode): string[] {
  if (node.type === 'VariableDeclaration') return node.declarations.flatMap(({ id }) => namesIn(id));
  return [(node as { id: Identifier }).id.name];
}

function nameOf(node: Identifier | Literal): string {
  return node.type === 'Identifier' ? node.name : String(node.value);
}

function endOf(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return start + pattern.exec(text)![0].length;
}

function edited(text: string, edits: Edit[]): string {
  let [result, done] = ['', 0];
  for (const [start, end, replacement] of edits.sort((a, b) => a[0] - b[0] || a[1] - b[1])) {
    result += text.slice(done, start) + replacement;
    done = end;
  }
  return result + text.slice(done);
}
