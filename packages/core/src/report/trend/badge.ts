// An SVG badge of the score. It needs no font of its own: `textLength` fits whichever the viewer has.
import path from 'node:path';
import type { FaultlineOptions } from '@faultline/api';
import { writeFileAtomic } from '@faultline/plugin-kit';

const LABEL = 'mutation score';
const LABEL_WIDTH = 94;
const PADDING = 6;

export function writeBadge({ root, badge, thresholds }: FaultlineOptions, score: number | null): void {
  // Rounded down, so that only a perfect score reads 100%.
  const value = score === null ? 'n/a' : `${Math.floor(score * 10 + 1e-9) / 10}%`;
  const colour =
    score === null ? '#6e7781' : score >= thresholds.high ? '#2c7d32' : score >= thresholds.low ? '#9a6700' : '#c62828';
  const valueWidth = Math.round(7.2 * value.length) + 2 * PADDING;
  const width = LABEL_WIDTH + valueWidth;
  const text = (x: number, room: number, words: string): string =>
    `<text x="${x + PADDING}" y="14" textLength="${room - 2 * PADDING}" lengthAdjust="spacingAndGlyphs">${words}</text>`;
  writeFileAtomic(
    path.resolve(root, badge!),
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="20" role="img" aria-label="${LABEL}: ${value}">
  <title>${LABEL}: ${value}</title>
  <rect width="${width}" height="20" rx="3" fill="${colour}"/>
  <path d="M3 0H${LABEL_WIDTH}V20H3a3 3 0 0 1-3-3V3a3 3 0 0 1 3-3z" fill="#555"/>
  <g fill="#fff" font-family="Verdana,DejaVu Sans,sans-serif" font-size="11">
    ${text(0, LABEL_WIDTH, LABEL)}
    ${text(LABEL_WIDTH, valueWidth, value)}
  </g>
</svg>
`,
  );
}
