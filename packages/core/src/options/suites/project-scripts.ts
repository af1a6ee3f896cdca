// The scripts of a project and of its workspace's packages, with Nx's targets as if they were scripts.
import fs from 'node:fs';
import path from 'node:path';
import { relativeName } from '@faultline/plugin-kit';
import { nycPreloadsIn, scriptsIn, shellLine, stepsOf, type Scripts, type Step } from '@faultline/plugin-kit/script';
import { startsFramework } from '../detect-runner.js';
import { chosenMembers, membersIn } from './members.js';
import { nxScripts } from './nx-targets.js';
import { tasksBefore } from './task-order.js';

const has = (root: string, ...names: string[]): boolean => names.some((name) => fs.existsSync(path.join(root, name)));

export function projectScripts(root: string): Scripts {
  const isNx = has(root, 'nx.json');
  return {
    scriptsOf: (folder) => (isNx && folder !== '.' ? nxScripts(root, folder) : scriptsIn(path.join(root, folder))),
    nycPreloadsOf: (folder) => nycPreloadsIn(path.join(root, folder)),
    membersOf: (folder, filters) => {
      const workspace = path.join(root, folder);
      return chosenMembers(membersIn(workspace), filters).map((member) =>
        relativeName(root, path.join(workspace, member.folder)),
      );
    },
    tasksBefore: (runner, tasks) => tasksBefore(root, membersIn(root), runner, tasks),
    startsTests: startsFramework,
  };
}

/** Those of the script of this name in every package, as the workspace's task runner would take them. */
export function stepsOfMembers(root: string, scripts: Scripts, name: string): Step[] {
  const members = scripts.membersOf('.', []).filter((folder) => Object.hasOwn(scripts.scriptsOf(folder), name));
  const runner = has(root, 'turbo.json', 'turbo.jsonc') ? ['turbo', 'run'] : has(root, 'nx.json') && ['nx', 'run-many'];
  if (!runner || members.length === 0) return members.flatMap((folder) => stepsOf(scripts, name, folder));
  const own = { [name]: shellLine([...runner, name]) };
  return stepsOf({ ...scripts, scriptsOf: (folder) => (folder === '.' ? own : scripts.scriptsOf(folder)) }, name);
}
