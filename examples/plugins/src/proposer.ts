// Proposes the tests that someone has drafted in drafts.json, each for all survivors. Core keeps those that kill any.
import fs from 'node:fs';
import path from 'node:path';
import type { FaultlineOptions, Logger, ProposedTest, Proposer } from '@faultline/api';

export function proposerFromFile({ root }: FaultlineOptions, logger: Logger): Proposer {
  return {
    async propose({ survivors, check }) {
      const drafts = JSON.parse(fs.readFileSync(path.join(root, 'drafts.json'), 'utf8')) as ProposedTest[];
      const checks = await check(drafts.map((draft) => ({ ...draft, mutantIds: survivors.map(({ id }) => id) })));
      checks.forEach(({ problem }, index) => problem && logger.info('%s: %s', drafts[index]!.name, problem));
    },
  };
}
proposerFromFile.inject = ['options', 'logger'] as const;
