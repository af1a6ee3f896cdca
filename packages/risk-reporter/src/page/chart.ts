// The frame that both charts share: a score upwards, and something else across.
import { htmlText } from '@faultline/plugin-kit/report';

const [WIDTH, HEIGHT] = [600, 300];
const [LEFT, RIGHT, TOP, BOTTOM] = [46, WIDTH - 16, 14, HEIGHT - 44];

/** Both take a share of the axis, from 0 to 1. */
export const across = (share: number): string => (LEFT + share * (RIGHT - LEFT)).toFixed(1);
export const upwards = (share: number): string => (BOTTOM - share * (BOTTOM - TOP)).toFixed(1);

export interface Tick {
  share: number;
  label: string;
}

interface Chart {
  id: string;
  description: string;
  axisTitle: string;
  ticks: Tick[];
  /** The percentage at the bottom; the top is `lowest + span`. */
  lowest: number;
  span: number;
  /** SVG, drawn under and over the grid. */
  backdrop?: string;
  marks: string;
}

export function chart({ id, description, axisTitle, ticks, lowest, span, backdrop = '', marks }: Chart): string {
  const grid = [0, 0.2, 0.4, 0.6, 0.8, 1].map((share) => {
    const y = upwards(share);
    const label = `<text x="${LEFT - 10}" y="${y}" dy="4" text-anchor="end">${Math.round(lowest + share * span)}%</text>`;
    return `<line x1="${LEFT}" x2="${RIGHT}" y1="${y}" y2="${y}"/>${label}`;
  });
  const labels = ticks.map(
    ({ share, label }) =>
      `<text x="${across(share)}" y="${BOTTOM + 20}" text-anchor="middle">${htmlText(label)}</text>`,
  );
  const title = `<text x="${across(0.5)}" y="${HEIGHT - 4}" text-anchor="middle">${axisTitle}</text>`;
  return `<svg id="${id}" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="group" aria-label="${description}">
${backdrop}${grid.join('')}${labels.join('')}${title}${marks}</svg>`;
}
