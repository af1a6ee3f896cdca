// Prepares a runner's modules, and the parts of the runtime that they import, to be served to a browser.
import fs from 'node:fs';

/** Takes the files of ES modules by the paths to serve them under. Gives their code by path, with that of the parts. */
export function browserModules(files: Record<string, string>): Map<string, string> {
  const scripts = new Map<string, string>();
  for (const [name, file] of Object.entries(files)) {
    const code = fs.readFileSync(file, 'utf8').replace(/'@faultline\/runtime\/([\w-]+)'/g, (_, part: string) => {
      const names = Object.keys(module.require(`../${part}.js`) as object);
      scripts.set(`runtime/${part}.js`, `export const { ${names.join(', ')} } = ${asExpression(part)};`);
      return `'./${'../'.repeat(name.split('/').length - 1)}runtime/${part}.js'`;
    });
    scripts.set(name, code);
  }
  return scripts;
}

/** An expression for the exports of a part of the runtime that requires nothing. */
export function asExpression(part: string): string {
  return `(function (exports) {${fs.readFileSync(require.resolve(`../${part}.js`), 'utf8')}\nreturn exports; })({})`;
}

/** Code in a web worker is out of the switchboard's reach. */
export function startsWebWorker(code: string): boolean {
  return /\bnew (Shared)?Worker\(|serviceWorker\.register\(|\?(shared)?worker\b/.test(code);
}
