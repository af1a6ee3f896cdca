// Which of a workspace's packages its suites can load.
import fs from 'node:fs';
import path from 'node:path';
import type { FaultlineOptions, Logger } from '@faultline/api';
import { planOf } from '../../options/suites/suite.js';
import { dependenciesOf } from '../../support/manifest.js';
import { peekJson } from '../../support/peek.js';
import { oneLine } from '../../support/text.js';
import { workspaceMembers } from '../../support/workspace.js';

/** The folders of those that have a suite, and of those that they depend on. A suite at the root may load any. */
export function membersInUse(options: FaultlineOptions, log: Logger): string[] {
  const members = workspaceMembers(options.root);
  const used = new Set(planOf(options).suites.map(({ step, folder }) => step?.packageFolder ?? folder));
  const manifests = new Map(
    members.map((folder) => [folder, peekJson(path.join(options.root, folder, 'package.json'))]),
  );
  if (members.length === 0) return [...used].filter((folder) => folder !== '.');
  // Nx's projects find each other by aliases, and need not declare it.
  if (used.has('.') || fs.existsSync(path.join(options.root, 'nx.json'))) return members;
  for (const folder of used) {
    const needed = dependenciesOf(manifests.get(folder) ?? {});
    for (const [other, { name }] of manifests) if (needed.includes(String(name))) used.add(other);
  }
  const unused = members.filter((folder) => !used.has(folder));
  if (unused.length > 0)
    log.info(
      'Not mutating %s: no package with tests depends on it. To do so, name it in "mutate".',
      oneLine(unused.join(', ')),
    );
  return members.filter((folder) => used.has(folder));
}
