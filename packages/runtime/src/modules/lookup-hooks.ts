// Module hooks that answer the questions of `lookup.ts`, by passing them to the project's hooks and then to Node.
// The same code runs in the main thread, or as `module.register` hooks in a thread of their own on older Nodes.
import type { LoadFnOutput, LoadHookContext, ResolveFnOutput, ResolveHookContext } from 'node:module';
import { type Eventually, textOf, then } from './hook-support.js';

export interface Question {
  specifier: string;
  parentURL?: string;
  format?: string | null;
  type?: string;
  /** Makes the question a new one when the file has changed. */
  stamp?: string;
}

export interface Answer {
  url?: string;
  format?: string | null;
  source?: string;
  error?: { name: string; message: string; code?: string };
}

const { parse, stringify } = JSON;
const [RESOLVE, LOAD] = ['faultline-resolve:', 'faultline-load:'];

export const encode = (kind: 'resolve' | 'load', value: object): string =>
  `faultline-${kind}:${encodeURIComponent(stringify(value))}`;

export const decode = <Value>(url: string): Value =>
  parse(decodeURIComponent(url.slice(url.indexOf(':') + 1))) as Value;

export function resolve(
  specifier: string,
  context: ResolveHookContext,
  next: (specifier: string, context: ResolveHookContext) => Eventually<ResolveFnOutput>,
): Eventually<ResolveFnOutput> {
  if (specifier.startsWith(LOAD)) return { url: specifier, format: 'module', shortCircuit: true };
  if (!specifier.startsWith(RESOLVE)) return next(specifier, context);
  const { specifier: asked, parentURL, type } = decode<Question>(specifier);
  const answer = answerOf(() =>
    then(next(asked, { ...context, parentURL, importAttributes: type ? { type } : {} }), ({ url, format }) => ({
      url,
      format,
    })),
  );
  return then(answer, (value) => ({ url: encode('resolve', value), shortCircuit: true }));
}

export function load(
  url: string,
  context: LoadHookContext,
  next: (url: string, context: LoadHookContext) => Eventually<LoadFnOutput>,
): Eventually<LoadFnOutput> {
  if (!url.startsWith(LOAD)) return next(url, context);
  const { specifier, format, type } = decode<Question>(url);
  const answer = answerOf(() =>
    then(
      next(specifier, {
        ...context,
        format: format as LoadHookContext['format'],
        importAttributes: type ? { type } : {},
      }),
      (loaded) => ({
        format: loaded.format,
        source: /^(module|json)/.test(loaded.format ?? '') ? textOf(loaded.source) : undefined,
      }),
    ),
  );
  return then(answer, (value) => ({
    format: 'module',
    source: `export default ${stringify(value)};`,
    shortCircuit: true,
  }));
}

function answerOf(ask: () => Eventually<Answer>): Eventually<Answer> {
  const failure = (error: unknown): Answer => {
    const { name = 'Error', message = String(error), code } = Object(error) as NodeJS.ErrnoException;
    return { error: { name, message, code } };
  };
  try {
    const answer = ask();
    return 'then' in answer ? answer.then(undefined, failure) : answer;
  } catch (error) {
    return failure(error);
  }
}
