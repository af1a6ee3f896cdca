// Each function by its complexity and mutation score, over the bands of risk.
import { htmlText, plainLine } from '@faultline/plugin-kit/report';
import type { FunctionRisk } from '../function-risk.js';
import { BAND_LIMITS, BANDS, testedFor } from '../crap.js';
import { shareText } from '../top.js';
import { across, chart, upwards } from './chart.js';

const LEAST = 0.85;
const CURVE_STEPS = 240;
const MOST_NAMED = 5;

export function riskPlot(risks: FunctionRisk[]): string {
  const most = risks.reduce((greatest, { complexity }) => Math.max(greatest, complexity), 32) * 1.2;
  // Most functions are simple and a few are not, so the scale is logarithmic.
  const shareOf = (complexity: number): number => Math.log(complexity / LEAST) / Math.log(most / LEAST);
  const ticks = [1, 2, 3, 5, 10, 20, 30, 50, 100, 200, 500, 1000]
    .filter((complexity) => complexity < most)
    .map((complexity) => ({ share: shareOf(complexity), label: String(complexity) }));
  return chart({
    id: 'plot',
    description: 'Functions by complexity and mutation score. The table holds the same figures.',
    axisTitle: 'Cyclomatic complexity',
    ticks,
    lowest: 0,
    span: 100,
    backdrop: bands(most),
    marks: dots(risks, shareOf),
  });
}

function bands(most: number): string {
  const edge = (heightAt: (complexity: number) => number): string[] =>
    Array.from({ length: CURVE_STEPS + 1 }, (_, step) => {
      const height = heightAt(LEAST * (most / LEAST) ** (step / CURVE_STEPS));
      return `${across(step / CURVE_STEPS)},${upwards(Math.min(1, Math.max(0, height)))}`;
    });
  const curves = BAND_LIMITS.map((limit) => edge((complexity) => testedFor(complexity, limit)));
  const edges = [edge(() => 1), ...curves, edge(() => 0)];
  return BANDS.map((band, index) => {
    const points = [...edges[index]!, ...edges[index + 1]!.toReversed()];
    return `<polygon class="${band}" points="${points.join(' ')}"/>`;
  }).join('');
}

/** Functions that would hide each other share a larger dot, which leads to the row of the riskiest. */
function dots(risks: FunctionRisk[], shareOf: (complexity: number) => number): string {
  const spots = new Map<string, { row: number; members: FunctionRisk[] }>();
  risks.forEach((risk, row) => {
    if (risk.mutationScore === null) return;
    const key = `${risk.complexity} ${shareText(risk.mutationScore)}`;
    (spots.get(key) ?? spots.set(key, { row, members: [] }).get(key)!).members.push(risk);
  });
  const marks = [...spots.values()].map(({ row, members }) => {
    const { complexity, mutationScore, mutationBand } = members[0]!;
    const title = [
      `Complexity ${complexity}, score ${shareText(mutationScore)}`,
      ...members.slice(0, MOST_NAMED).map(({ name, file, line }) => `${plainLine(name, 60)} (${file}:${line})`),
      ...(members.length > MOST_NAMED ? [`and ${members.length - MOST_NAMED} more`] : []),
    ];
    const radius = Math.min(10, 3 + Math.sqrt(members.length) * 1.3).toFixed(1);
    const place = `cx="${across(shareOf(complexity))}" cy="${upwards(mutationScore!)}" r="${radius}"`;
    const dot = `<circle class="${mutationBand}" ${place}><title>${htmlText(title.join('\n'))}</title></circle>`;
    return `<a href="#f${row}" tabindex="-1">${dot}</a>`;
  });
  return marks.reverse().join('');
}
