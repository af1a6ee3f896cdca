// What several runs say of themselves, as one.
import type { RunDetails } from '@faultline/api';
import { sumColdFiles } from '../details.js';
import { nameIn } from './parts.js';

export function joinDetails(runs: (RunDetails & { folder: string })[]): Omit<RunDetails, 'version' | 'sourceDigest'> {
  const sum = (of: (run: RunDetails) => number | undefined): number =>
    runs.reduce((total, run) => total + (of(run) ?? 0), 0);
  const placed = <Item extends { file?: string }>(of: (run: RunDetails) => Item[]): Item[] =>
    runs.flatMap((run) => of(run).map((item) => ({ ...item, file: item.file && nameIn(run, item.file) })));
  const distinct = <Item>(items: Item[], keyOf: (item: Item) => unknown = (item) => item): Item[] => [
    ...new Map(items.map((item) => [JSON.stringify(keyOf(item)), item])).values(),
  ];
  const accepted = {
    gone: distinct(placed((run) => run.accepted?.gone ?? [])),
    added: distinct(placed((run) => run.accepted?.added ?? [])),
  };
  const isChosen = runs.length > 0 && runs.every(({ mutate, folder }) => mutate && folder === '');
  return {
    startedAt: runs.map(({ startedAt = '' }) => startedAt).sort()[0] || undefined,
    mutate: isChosen ? distinct(runs.flatMap(({ mutate }) => mutate!)) : undefined,
    accepted: runs.some((run) => run.accepted) ? accepted : undefined,
    since: runs.find(({ since }) => since)?.since,
    reused: sum(({ reused }) => reused) || undefined,
    trials: {
      warm: sum(({ trials }) => trials.warm),
      cold: sum(({ trials }) => trials.cold),
      controls: sum(({ trials }) => trials.controls),
    },
    coldFiles: sumColdFiles(placed((run) => run.coldFiles)),
    flakyTests: distinct(
      placed((run) => run.flakyTests),
      ({ file, name }) => [file, name],
    ),
    quarantine: distinct(placed((run) => run.quarantine)),
    skippedFiles: distinct(placed((run) => run.skippedFiles)),
    notices: distinct(runs.flatMap(({ notices }) => notices)),
  };
}
