// The scripts of a project and of its workspace's packages, with Nx's targets as if they were scripts.
import path from 'node:path';
import { relativeName } from '@faultline/plugin-kit';
import { nycPreloadsIn, scriptsIn, shellLine, stepsOf, type Scripts, type Step } from '@faultline/plugin-kit/script';
import { startsFramework } from '../detect-runner.js';
import { chosenMembers, membersIn } from './members.js';
import { nxScripts, usesNx } from './nx-targets.js';
import { tasksBefore, usesTurbo } from './task-order.js';

export function projectScripts(root: string): Scripts {
  const isNx = usesNx(root);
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
  const runner = usesTurbo(root) ? ['turbo', 'run'] : usesNx(root) && ['nx', 'run-many'];
  if (!runner || members.length === 0) return members.flatMap((folder) => stepsOf(scripts, name, folder));
  const own = { [name]: shellLine([...runner, name]) };
  return stepsOf({ ...scripts, scriptsOf: (folder) => (folder === '.' ? own : scripts.scriptsOf(folder)) }, name);
}
