// Parses with the Acorn that is built into Node. It knows the syntax of the running Node, and adds no dependency.
import vm from 'node:vm';
import type * as Acorn from 'acorn';

let acorn: typeof Acorn | undefined;

function loadAcorn(): typeof Acorn {
  const sources = (process as unknown as { binding(name: string): Record<string, string> }).binding('natives');
  const source = sources['internal/deps/acorn/acorn/dist/acorn'];
  if (!source) throw new Error(`Node ${process.versions.node} has no parser with which Faultline can reload modules.`);
  const exports = {};
  vm.compileFunction(source, ['exports', 'module'], { filename: 'node:acorn' })(exports, { exports });
  return exports as typeof Acorn;
}

export function parse(text: string, sourceType: 'module' | 'script'): Acorn.Program {
  const options = { ecmaVersion: 'latest', sourceType, allowReturnOutsideFunction: sourceType === 'script' } as const;
  acorn ??= loadAcorn();
  try {
    return acorn.parse(text, options);
  } catch (error) {
    // Node 20 still takes the keyword that `with` has replaced.
    const modern = text.replace(/(?<=['"] *)assert(?=\s*\{\s*type\b)/g, 'with  ');
    if (modern === text) throw error;
    return acorn.parse(modern, options);
  }
}
