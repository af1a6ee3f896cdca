// `faultline merge`: joins the reports of shards or packages, then runs the reporters and the gates.
import type { FaultlineConfig } from '@faultline/api';
import { reportHead, withMutants } from '../report/build.js';
import { conclude } from '../report/conclude.js';
import { Reporters } from '../report/reporters.js';
import { readAccepted } from '../selection/accepted/file.js';
import { markerOf } from '../selection/accepted/marks.js';
import { setUp } from '../setup.js';
import { joinReports } from '../report/merge/join.js';
import { readParts } from '../report/merge/parts.js';

/** Gives the exit code. */
export async function merge(config: FaultlineConfig, { reports }: { reports: string[] }): Promise<number> {
  const setup = await setUp(config, 'report');
  let reporters: Reporters | undefined;
  try {
    const joined = { ...reportHead(setup.options), ...joinReports(readParts(setup.options.root, reports)) };
    // Each package has marked its own report from its own file, so these entries only add to the marks.
    const report = withMutants(joined, markerOf(readAccepted(setup.options)));
    reporters = await Reporters.create(setup);
    return (await conclude(setup, reporters, report)).gateFailures.length > 0 ? 1 : 0;
  } finally {
    await Promise.resolve(reporters?.wrapUp()).finally(setup.dispose);
  }
}
