// The score of each run in the history, and of this one.
import type { Report } from '@faultline/api';
import { htmlText, isPartial, percent } from '@faultline/plugin-kit/report';
import { across, chart, upwards } from './chart.js';

const MOST_RUNS = 100;
const MOST_TICKS = 6;

/** Empty without a history. */
export function trendChart(report: Report, score: number | null): string {
  const earlier = (report.faultline?.history ?? []).flatMap(({ date, commit, score }) =>
    score === null ? [] : { score, label: date.slice(0, 10), commit: commit?.slice(0, 7) },
  );
  if (!earlier.length) return '';
  const latest = score === null || isPartial(report) ? [] : [{ score, label: 'this run', commit: undefined }];
  const runs = [...earlier, ...latest].slice(-MOST_RUNS);

  // Real changes are a few points, which an axis from 0 to 100 would hide.
  const scores = runs.map((run) => run.score);
  const lowest = Math.max(0, Math.floor((Math.min(...scores) - 1) / 5) * 5);
  const span = Math.min(100, Math.ceil((Math.max(...scores) + 1) / 5) * 5) - lowest;
  const shareOf = (index: number): number => (runs.length > 1 ? 0.06 + (0.88 * index) / (runs.length - 1) : 0.5);
  const points = runs.map((run, index) => [across(shareOf(index)), upwards((run.score - lowest) / span)]);
  const dots = runs.map(({ score, label, commit }, index) => {
    const title = htmlText(`${percent(score)}, ${label}${commit ? `, ${commit}` : ''}`);
    const [x, y] = points[index]!;
    return `<circle cx="${x}" cy="${y}" r="${runs.length > 40 ? 2.5 : 4}"><title>${title}</title></circle>`;
  });
  const step = Math.ceil(runs.length / MOST_TICKS);
  return chart({
    id: 'trend',
    description: `The mutation score went from ${percent(scores[0]!)} to ${percent(scores.at(-1)!)}.`,
    axisTitle: 'Runs',
    ticks: runs.flatMap(({ label }, index) =>
      (runs.length - 1 - index) % step ? [] : { share: shareOf(index), label },
    ),
    lowest,
    span,
    marks: `<polyline points="${points.join(' ')}"/>${dots.join('')}`,
  });
}
