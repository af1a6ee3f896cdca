// `faultline worker`: records a baseline in this checkout, then tests the batches that an executor brings.
import type { FaultlineConfig } from '@faultline/api';
import { counted } from '@faultline/plugin-kit/report';
import { Engine } from '../engine/engine.js';
import { Snapshot } from '../project/inputs/snapshot.js';
import { collectMutants } from '../selection/mutants/collect.js';
import { findReached } from '../selection/mutants/reached.js';
import { runBatch } from '../remote/batch.js';
import { fingerprintOf } from '../remote/protocol.js';
import { sourceDigestOf } from '../report/build.js';
import { setUp, type Setup } from '../setup.js';
import { findSources } from '../project/sources/find-sources.js';

/** Gives the exit code. */
export async function worker(config: FaultlineConfig, { signal }: { signal: AbortSignal }): Promise<number> {
  // A worker reports nothing, and the only executor that needs no naming is ours.
  let setup = await setUp({ ...config, reporters: [] }, 'run');
  if (!setup.options.executor) setup = await setUp({ ...config, reporters: [], executor: 'bullmq' }, 'run');
  try {
    await serve(setup, signal);
    return 0;
  } finally {
    await setup.dispose();
  }
}

async function serve(setup: Setup, signal: AbortSignal): Promise<void> {
  const { options, plugins } = setup;
  const log = setup.getLogger();
  const snapshot = new Snapshot(options);
  const executor = await plugins.create('Executor', options.executor!);
  const found = await findSources(options, log);
  const fingerprint = fingerprintOf(options, snapshot, sourceDigestOf(found.sources));
  const { files } = await collectMutants(setup, signal, {
    found,
    findReached: (files) => findReached(setup, files, signal),
  });
  await Engine.with(setup, files, signal, async (engine) => {
    const wanted = files.flatMap(({ mutants }) => mutants.filter(({ ignoreReason }) => ignoreReason === undefined));
    const baseline = await engine.recordBaseline({ wanted });
    const all = await engine.plan(baseline);
    const checkout = { options, snapshot, engine, baseline, planned: new Map(all.map((one) => [one.mutant.id, one])) };
    await executor.serve({
      fingerprint,
      signal,
      async runBatch(batch) {
        const result = await runBatch(checkout, batch);
        log.info('Tested a batch of %s.', counted(batch.mutantIds.length, 'mutant'));
        return result;
      },
    });
  });
}
