// The summary, within a size. What does not fit is left out in whole pieces, and counted.
import type { Report } from '@faultline/api';
import {
  causeSentence,
  changeLine,
  counted,
  countsSentence,
  diffLines,
  mutantsOf,
  percent,
  runNotes,
  scoreColor,
  scoreSentence,
  survivorGroups,
  tally,
  testsOf,
  type ReportedMutant,
  type ReportedTest,
  type SurvivorGroup,
} from '@faultline/plugin-kit/report';
import type { LineLink } from './github.js';
import { code, diffBlock, tableRow, text } from './markup.js';

interface Section {
  start: string;
  pieces: string[];
  /** Gets the number of pieces left out. */
  rest(count: number): string;
  end: string;
}

const LIGHTS = { green: '🟢', yellow: '🟡', red: '🔴', dim: '⚪' };
const MOST_UNFOLDED = 10;
const MOST_ITEMS = 20;

export function summaryOf(report: Report, maxBytes: number, link: LineLink): string {
  const mutants = mutantsOf(report);
  const total = tally(mutants);
  const light = LIGHTS[scoreColor(total.score, report.thresholds)];
  let summary = `## Mutation testing\n\n${light} **${text(scoreSentence(report, total))}** ${countsSentence(total)}\n`;
  // Each section may take its share of the room that is left, so that a long one cannot crowd out the next.
  const sections: [Section, share: number][] = [
    [notes(report), 0.4],
    [files(report), 0.4],
    [findings(survivorGroups(mutants), testsOf(report), link), 1],
  ];
  for (const [section, share] of sections) summary += fit(section, (maxBytes - Buffer.byteLength(summary)) * share);
  return summary;
}

function fit({ start, pieces, rest, end }: Section, room: number): string {
  if (!pieces.length) return '';
  let size = Buffer.byteLength(start + rest(pieces.length) + end);
  const kept = pieces.filter((piece) => (size += Buffer.byteLength(piece)) <= room);
  return start + kept.join('') + (kept.length < pieces.length ? rest(pieces.length - kept.length) : '') + end;
}

function notes(report: Report): Section {
  const pieces = runNotes(report).flatMap(({ text: sentence, items, isWarning }) => [
    `- ${isWarning ? '⚠️ ' : ''}${text(sentence)}\n`,
    ...items.slice(0, MOST_ITEMS).map((item) => `  - ${code(item)}\n`),
    ...(items.length > MOST_ITEMS ? [`  - and ${items.length - MOST_ITEMS} more\n`] : []),
  ]);
  return { start: '\n', pieces, rest: (count) => `- The log has ${counted(count, 'more line')}.\n`, end: '' };
}

function files(report: Report): Section {
  const pieces = Object.entries(report.files)
    .map(([name, file]) => ({ name, ...tally(file.mutants) }))
    .filter(({ score }) => score !== null)
    .sort((a, b) => b.survived + b.noCoverage - a.survived - a.noCoverage || (a.name < b.name ? -1 : 1))
    .map(({ name, score, killed, timeout, survived, noCoverage }) => {
      const light = LIGHTS[scoreColor(score, report.thresholds)];
      return `${tableRow([code(name), `${percent(score)} ${light}`, killed, timeout, survived, noCoverage])}\n`;
    });
  const titles = tableRow(['File', 'Score', 'Killed', 'Timed out', 'Survived', 'Not covered']);
  return {
    start: `${details(counted(pieces.length, 'file'), pieces.length)}\n${titles}\n|---|--:|--:|--:|--:|--:|\n`,
    pieces,
    rest: (count) => `\nThe full report has ${counted(count, 'more file')}.\n`,
    end: '\n</details>\n',
  };
}

function findings(groups: SurvivorGroup[], tests: Map<string, ReportedTest>, link: LineLink): Section {
  const placeOf = (mutant: ReportedMutant): string => {
    const {
      fileName,
      location: { start },
    } = mutant;
    const [place, url] = [code(`${fileName}:${start.line}:${start.column}`), link(mutant)];
    return url ? `[${place}](${url})` : place;
  };
  const idOf = ({ id, accepted, stale }: ReportedMutant): string =>
    `${code(id)}${accepted ? ' (known)' : ''}${stale ? ' (stale)' : ''}`;
  const causeOf = (mutant: ReportedMutant): string =>
    causeSentence(mutant, tests, { code, value: code, testName: code });
  const inFull = (mutant: ReportedMutant): string => {
    const verdict = mutant.status === 'Survived' ? 'Survived' : 'Not covered';
    const heading = `**${verdict}** ${placeOf(mutant)} ${code(mutant.mutatorName)} ${idOf(mutant)}`;
    return `\n${[heading, diffBlock(diffLines(mutant)), causeOf(mutant)].filter(Boolean).join('\n\n')}\n`;
  };
  const inBrief = (mutant: ReportedMutant, index: number): string =>
    `${index ? '' : '\nThe same test may kill:\n\n'}- ${placeOf(mutant)} ${code(changeLine(mutant))} ${idOf(mutant)} ${causeOf(mutant)}\n`;
  const pieces = groups.flatMap(({ lead, mutants }) => [inFull(lead), ...mutants.slice(1).map(inBrief)]);
  return {
    start: details(`${counted(pieces.length, 'change')} that no test notices`, groups.length),
    pieces,
    rest: (count) => `\nThe full report has ${count} more.\n`,
    end: '\n</details>\n',
  };
}

function details(title: string, size: number): string {
  return `\n<details${size <= MOST_UNFOLDED ? ' open' : ''}>\n<summary>${title}</summary>\n`;
}
