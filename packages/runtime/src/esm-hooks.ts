// Module hooks that give the project's ES modules a new URL in each generation, since Node cannot forget a module.
// The same code runs in the main thread, or as `module.register` hooks in a thread of their own on older Nodes.
import type { LoadFnOutput, LoadHookContext, ResolveFnOutput, ResolveHookContext } from 'node:module';
import { fileURLToPath } from 'node:url';
import { stampOf } from './commonjs-modules.js';
import { isProjectFile, noteInput } from './file-watch.js';

export interface HookData {
  mirror: string;
  /** One element, in shared memory. Generation 0 has the plain URLs. */
  generation: Int32Array;
}

type Eventually<T> = T | Promise<T>;

const MARK = /[?&]faultline=\d+/;
const resolutions = new Map<string, ResolveFnOutput>();
const sources = new Map<string, { stamp: string; output: LoadFnOutput }>();
let data: HookData;

export function initialize(given: HookData): void {
  data = given;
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
  if (known) return marked(known);
  return then(next(specifier.replace(MARK, ''), { ...context, parentURL }), (output) => {
    resolutions.set(key, output);
    return marked(output);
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

function marked(output: ResolveFnOutput): ResolveFnOutput {
  const generation = Atomics.load(data.generation, 0);
  let { url } = output;
  if (generation > 0 && url.startsWith('file:') && !MARK.test(url) && isProjectFile(fileURLToPath(url), data.mirror)) {
    url = url.replace(/#.*|$/, (hash) => `${output.url.includes('?') ? '&' : '?'}faultline=${generation}${hash}`);
  }
  return { ...output, url, shortCircuit: true };
}

function textOf(source: LoadFnOutput['source']): string {
  return typeof source === 'string' ? source : new TextDecoder().decode(source as Uint8Array);
}

function then<T, U>(value: Eventually<T>, use: (value: T) => U): Eventually<U> {
  return value instanceof Promise ? value.then(use) : use(value);
}
