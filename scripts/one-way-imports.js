// An ESLint rule: within a package, imports between its top-level folders and files run one way. Imports of types and
// dynamic imports count too, which is why the usual rules against cycles between files do not serve.
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';

/** The top-level folder or file of `source` that holds `file`, without its extension. */
const partOf = (source, file) =>
  path
    .relative(source, file)
    .split(path.sep)[0]
    .replace(/\.[cm]?[jt]s$/, '');

function importsOf(source, file, text) {
  return ts
    .preProcessFile(text, true, true)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({ part: partOf(source, path.resolve(path.dirname(file), fileName)), offset: pos }))
    .filter(({ part }) => part !== '..' && part !== partOf(source, file));
}

const graphs = new Map();

/** For each part of a package, the parts that it imports. */
function graphOf(source) {
  if (graphs.has(source)) return graphs.get(source);
  const graph = new Map();
  for (const name of fs.readdirSync(source, { recursive: true }).filter((name) => /\.[cm]?ts$/.test(name))) {
    const file = path.join(source, name);
    const parts = importsOf(source, file, fs.readFileSync(file, 'utf8')).map(({ part }) => part);
    graph.set(partOf(source, file), [...(graph.get(partOf(source, file)) ?? []), ...parts]);
  }
  graphs.set(source, graph);
  return graph;
}

function routeBetween(graph, from, to) {
  const routes = new Map([[from, [from]]]);
  for (const [part, route] of routes) {
    for (const next of graph.get(part) ?? []) if (!routes.has(next)) routes.set(next, [...route, next]);
  }
  return routes.get(to);
}

/** Its one option lists the package's layers from the top, where the package has them. */
export const oneWayImports = {
  meta: { type: 'problem', schema: [{ type: 'array', items: { type: 'string' } }] },
  create: (context) => ({
    Program() {
      const { filename, sourceCode, options } = context;
      const [layers] = options;
      const source = /^.*[\\/]packages[\\/][^\\/]+[\\/]src/.exec(filename)[0];
      const own = partOf(source, filename);
      const report = (offset, message) => context.report({ loc: sourceCode.getLocFromIndex(offset), message });
      if (layers && !layers.includes(own)) return report(0, `Give "${own}" a place among the layers.`);
      for (const { part, offset } of importsOf(source, filename, sourceCode.text)) {
        const cycle = layers ? undefined : routeBetween(graphOf(source), part, own);
        if (cycle) report(offset, `This import closes a cycle: ${[own, ...cycle].join(' → ')}.`);
        if (layers && layers.indexOf(part) < layers.indexOf(own)) report(offset, `"${part}" lies above "${own}".`);
      }
    },
  }),
};
