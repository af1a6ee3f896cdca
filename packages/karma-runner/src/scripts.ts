// The scripts that the browser gets from the runner: its own modules, and the parts of the runtime that they import.
import fs from 'node:fs';
import path from 'node:path';
import type { ProjectPackage } from '@faultline/plugin-kit';
import { asExpression, browserModules } from '@faultline/runtime/browser';
import { SWITCHBOARD_NAME } from '@faultline/runtime/switchboard';

/** Below Karma's `urlRoot`. */
export const OWN_FOLDER = '__faultline__/';
const BROWSER_CODE = path.join(import.meta.dirname, 'browser');

/** By their paths below Karma's `urlRoot`. */
export function browserScripts(karma: ProjectPackage): Map<string, string> {
  const names = fs.readdirSync(BROWSER_CODE).filter((name) => name.endsWith('.js'));
  const modules = browserModules(Object.fromEntries(names.map((name) => [name, path.join(BROWSER_CODE, name)])));
  return new Map([
    ['karma.js', `import('./${OWN_FOLDER}page.js');`],
    ['context.js', frameScript(karma)],
    ...[...modules].map(([name, code]) => [OWN_FOLDER + name, code] as const),
  ]);
}

/** The switchboard lives in the frame, since calls from one realm to another are slow. */
function frameScript(karma: ProjectPackage): string {
  return `${fs.readFileSync(path.join(karma.folder, 'static/context.js'), 'utf8')}
;Object.defineProperty(window, '${SWITCHBOARD_NAME}', { value: new (${asExpression('switchboard')}.Switchboard)() });
(window.opener || window.parent).karma.attach(window, ${SWITCHBOARD_NAME});`;
}
