// The risk page. It is complete without its script, which only sorts and filters the table.
import type { Report } from '@faultline/api';
import {
  counted,
  countsSentence,
  htmlText,
  isPartial,
  mutantsOf,
  runNotes,
  scoreSentence,
  tally,
} from '@faultline/plugin-kit/report';
import type { FunctionRisk } from '../function-risk.js';
import { BAND_LIMITS, BANDS } from '../crap.js';
import { riskPlot } from './plot.js';
import { STYLE } from './style.js';
import { riskTable, TABLE_SCRIPT } from './table.js';
import { trendChart } from './trend.js';

export function riskPage(report: Report, risks: FunctionRisk[]): string {
  const total = tally(mutantsOf(report));
  const warnings = runNotes(report).filter(({ isWarning }) => isWarning || isPartial(report));
  const trend = trendChart(report, total.score);
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>Where to write the next test - Faultline</title>
<style>${STYLE}</style>
</head>
<body>
<h1>Where to write the next test</h1>
<p>${htmlText(`${scoreSentence(report, total)} ${countsSentence(total)}`)}</p>
${warnings.map(({ text, items }) => `<p class="note">${[text, ...items].map(htmlText).join('<br>')}</p>`).join('\n')}
<ul class="tiles">${tiles(risks)}</ul>
<div class="charts">
<figure><figcaption>Complexity against mutation score</figcaption>${riskPlot(risks)}</figure>
${trend && `<figure><figcaption>Mutation score by run</figcaption>${trend}</figure>`}
</div>
<div class="bar">
<h2>${counted(risks.length, 'function')}</h2>
<input type="search" placeholder="Filter by name, file or band" aria-label="Filter the functions">
</div>
<div class="scroll">${riskTable(risks)}</div>
<p class="quiet">CRAP is complexity² × (1 − coverage)³ + complexity. Risk is the same with the mutation score in place of
coverage, so it also shows code that is run but not checked. A pseudo-tested function can lose its whole body with no
test failing.</p>
<script>${TABLE_SCRIPT}</script>
</body>
</html>
`;
}

function tiles(risks: FunctionRisk[]): string {
  const [low, moderate, high] = BAND_LIMITS;
  const ranges = { low: `under ${low}`, moderate: `to ${moderate}`, high: `to ${high}`, critical: `over ${high}` };
  const tile = (kind: string, count: number, label: string): string =>
    `<li class="${kind}"><b>${count}</b> ${label}</li>`;
  return [
    ...BANDS.toReversed().map((band) =>
      tile(band, risks.filter((risk) => risk.mutationBand === band).length, `${band} risk, ${ranges[band]}`),
    ),
    tile('pseudo', risks.filter((risk) => risk.pseudoTested).length, 'pseudo-tested'),
  ].join('');
}
