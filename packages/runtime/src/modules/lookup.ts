// Asks Node, with the project's own hooks in force, where an import leads and what the source there is.
import Module from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import vm from 'node:vm';
import type { ModuleRequest } from './convert.js';
import { isInstalledFile, stampOf } from './files.js';
import { withoutGeneration } from './generation-hooks.js';
import { register, registerHooks } from './hook-support.js';
import * as hooks from './lookup-hooks.js';
import { readFileSync } from '../plain-fs.js';

export interface Resolved {
  url: string;
  /** Absent unless the URL is a file's. */
  file?: string;
  format?: string | null;
  type?: string;
}

/** `text` is given for the formats `module` and `json`. */
export interface Source {
  format: string;
  text?: string;
}

export class Lookup {
  readonly #resolved = new Map<string, Resolved>();
  #resolver: { resolve(specifier: string): string } | undefined;
  #areHooksInFront = false;

  /** To be awaited before `resolve`, where there is time to. Not every Node can `require` the resolver. */
  async prepare(): Promise<void> {
    this.#resolver ??= await import('./resolver.mjs');
  }

  /** The project has registered hooks, which now come before ours. */
  noteNewHooks(): void {
    this.#areHooksInFront = false;
  }

  resolve({ specifier, type }: ModuleRequest, parentURL: string): Resolved {
    const key = `${parentURL}\n${specifier}\n${type}`;
    let resolved = this.#resolved.get(key);
    if (!resolved) this.#resolved.set(key, (resolved = this.#resolve({ specifier, type, parentURL })));
    return resolved;
  }

  async load(resolved: Resolved): Promise<Source> {
    const { url, file, format, type } = resolved;
    // Dependencies are many, and hooks leave them as they are.
    if (file && isInstalledFile(file) && /\.([cm]?js|json)$/.test(url)) return this.read(resolved);
    const question = hooks.encode('load', { specifier: url, format, type, stamp: file && stampOf(file) });
    const remove = this.#putHooksInFront();
    const loaded = (await import(question).finally(remove)) as { default: hooks.Answer };
    const answer = checked(loaded.default);
    return withoutTypes({ format: answer.format ?? 'commonjs', text: answer.source });
  }

  /** Without hooks, as `require` of an ES module does. */
  read({ url, file, format }: Resolved): Source {
    if (!file) return { format: 'module', text: decodeURIComponent(url.slice(url.indexOf(',') + 1)) };
    if (format && !/^(module|json)/.test(format)) return { format };
    const text = readFileSync(file, 'utf8').replace(/^\uFEFF/, '');
    return withoutTypes({ format: format ?? (hasModuleSyntax(text) ? 'module' : 'commonjs'), text });
  }

  #resolve(question: hooks.Question): Resolved {
    if (Module.isBuiltin(question.specifier)) return { url: question.specifier.replace(/^(node:)?/, 'node:') };
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- there is no time to wait for `import()`
    const resolver = (this.#resolver ??= require('./resolver.mjs') as { resolve(specifier: string): string });
    const remove = this.#putHooksInFront();
    try {
      const answer = checked(hooks.decode(resolver.resolve(hooks.encode('resolve', question))));
      const url = withoutGeneration(answer.url!);
      const file = url.startsWith('file:') ? fileURLToPath(url) : undefined;
      return { url, file, format: answer.format, type: question.type };
    } finally {
      remove();
    }
  }

  /** Returns a function that takes them away again, where Node allows that. */
  #putHooksInFront(): () => void {
    const registered = registerHooks?.({ resolve: hooks.resolve, load: hooks.load });
    if (!registered && !this.#areHooksInFront) register(pathToFileURL(path.join(__dirname, 'lookup-hooks.js')));
    this.#areHooksInFront = true;
    return () => registered?.deregister();
  }
}

/** Node takes a file whose package does not say for an ES module if it does not compile as CommonJS. */
export function hasModuleSyntax(text: string): boolean {
  try {
    if (/\b(import|export|await)\b/.test(text)) vm.compileFunction(text);
    return false;
  } catch (error) {
    return /import|export|await/.test((error as Error).message);
  }
}

export function withoutTypes({ format, text }: Source): Source {
  if (format !== 'module-typescript') return { format, text };
  const { stripTypeScriptTypes } = Module as unknown as { stripTypeScriptTypes(text: string, options: object): string };
  const { typescript: mode } = process.features as { typescript?: string };
  return { format: 'module', text: stripTypeScriptTypes(text!, { mode }) };
}

function checked(answer: hooks.Answer): hooks.Answer {
  if (!answer.error) return answer;
  const { name, message, code } = answer.error;
  throw Object.assign(new ({ TypeError, SyntaxError }[name] ?? Error)(message), code && { code });
}
