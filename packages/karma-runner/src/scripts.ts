// The scripts that the browser gets from the runner: its own modules, and the parts of the runtime that they import.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { ProjectPackage } from '@faultline/plugin-kit';
import { SWITCHBOARD_NAME } from '@faultline/runtime/switchboard';

/** Below Karma's `urlRoot`. */
export const OWN_FOLDER = '__faultline__/';
const BROWSER_CODE = path.join(import.meta.dirname, 'browser');
const require = createRequire(import.meta.url);

/** By their paths below Karma's `urlRoot`. */
export function browserScripts(karma: ProjectPackage): Map<string, string> {
  const scripts = new Map([
    ['karma.js', `import('./${OWN_FOLDER}page.js');`],
    ['context.js', frameScript(karma)],
  ]);
  for (const name of fs.readdirSync(BROWSER_CODE).filter((name) => name.endsWith('.js'))) {
    const code = read(path.join(BROWSER_CODE, name)).replace(/'@faultline\/runtime\/([\w-]+)'/g, (_, part: string) => {
      const names = Object.keys(require(`@faultline/runtime/${part}`) as object);
      scripts.set(`${OWN_FOLDER}runtime/${part}.js`, `export const { ${names.join(', ')} } = ${exportsOf(part)};`);
      return `'./runtime/${part}.js'`;
    });
    scripts.set(OWN_FOLDER + name, code);
  }
  return scripts;
}

/** The switchboard lives in the frame, since calls from one realm to another are slow. */
function frameScript(karma: ProjectPackage): string {
  return `${read(path.join(karma.folder, 'static/context.js'))}
;Object.defineProperty(window, '${SWITCHBOARD_NAME}', { value: new (${exportsOf('switchboard')}.Switchboard)() });
(window.opener || window.parent).karma.attach(window, ${SWITCHBOARD_NAME});`;
}

/** An expression for a CommonJS module of the runtime that requires nothing. */
function exportsOf(part: string): string {
  return `(function (exports) {${read(require.resolve(`@faultline/runtime/${part}`))}\nreturn exports; })({})`;
}

function read(file: string): string {
  return fs.readFileSync(file, 'utf8');
}
