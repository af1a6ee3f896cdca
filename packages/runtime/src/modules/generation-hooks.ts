// Module hooks for what a framework imports through Node itself, such as a config or a global set-up. Node cannot
// forget a module, so the project's modules, and all that they import, get a new URL in each generation.
// The same code runs in the main thread, or as `module.register` hooks in a thread of their own on older Nodes.
import type { LoadFnOutput, LoadHookContext, ResolveFnOutput, ResolveHookContext } from 'node:module';
import { fileURLToPath } from 'node:url';
import { isProjectFile, noteInput } from '../file-watch.js';
import { stampOf } from './files.js';
import { type Eventually, textOf, then } from './hook-support.js';

export interface HookData {
  mirror: string;
  /** The folders of the framework, whose modules keep their URLs. */
  shared: string[];
  /** One element, in shared memory. Generation 0 has the plain URLs. */
  generation: Int32Array;
}

const MARK = /[?&]faultline=\d+/;
const resolutions = new Map<string, ResolveFnOutput>();
const sources = new Map<string, { stamp: string; output: LoadFnOutput }>();
let data: HookData;

export function initialize(given: HookData): void {
  data = given;
}

export function withoutGeneration(url: string): string {
  return url.replace(MARK, '');
}

export function resolve(
  specifier: string,
  context: ResolveHookContext,
  next: (specifier: string, context: ResolveHookContext) => Eventually<ResolveFnOutput>,
): Eventually<ResolveFnOutput> {
  if (![...context.conditions].includes('import')) return next(specifier, context);
  const parentURL = context.parentURL?.replace(MARK, '');
  const key = `${parentURL}\n${specifier}\n${context.importAttributes?.type}`;
  const known = resolutions.get(key);
  if (known) return marked(known, context);
  return then(next(specifier.replace(MARK, ''), { ...context, parentURL }), (output) => {
    resolutions.set(key, output);
    return marked(output, context);
  });
}

export function load(
  url: string,
  context: LoadHookContext,
  next: (url: string, context: LoadHookContext) => Eventually<LoadFnOutput>,
): Eventually<LoadFnOutput> {
  const plainUrl = url.replace(MARK, '');
  if (plainUrl === url) return next(url, context);
  const file = fileURLToPath(plainUrl);
  noteInput(file);
  const stamp = stampOf(file);
  const known = sources.get(plainUrl);
  if (known?.stamp === stamp) return { ...known.output };
  return then(next(plainUrl, context), (loaded) => {
    const isModule = String(loaded.format).startsWith('module');
    // Under its plain URL, a module sees the `import.meta.url` of a plain run, and the source map that Node has already.
    const output = { ...loaded, responseURL: isModule ? plainUrl : url, shortCircuit: true };
    if (isModule) output.source = textOf(loaded.source).replace(/^\/\/# sourceMappingURL=data:.*/m, '');
    else if (loaded.source) output.source = textOf(loaded.source);
    sources.set(plainUrl, { stamp, output });
    return { ...output };
  });
}

function marked(output: ResolveFnOutput, { parentURL = '' }: ResolveHookContext): ResolveFnOutput {
  const generation = Atomics.load(data.generation, 0);
  let { url } = output;
  if (generation > 0 && url.startsWith('file:') && !MARK.test(url) && isRenewed(fileURLToPath(url), parentURL)) {
    url = url.replace(/#.*|$/, (hash) => `${output.url.includes('?') ? '&' : '?'}faultline=${generation}${hash}`);
  }
  return { ...output, url, shortCircuit: true };
}

function isRenewed(file: string, parentURL: string): boolean {
  if (isProjectFile(file, data.mirror)) return true;
  const isProjects = parentURL.startsWith('file:') && isProjectFile(fileURLToPath(parentURL), data.mirror);
  return (isProjects || MARK.test(parentURL)) && !data.shared.some((folder) => file.startsWith(folder));
}
