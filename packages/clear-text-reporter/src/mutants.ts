// The mutants that need a look: the first groups of survivors in full, the next on a line each, and errors.
import {
  causeLabel,
  causeSentence,
  changeLine,
  changeOf,
  counted,
  placeOf,
  plainLine,
  survivorGroups,
  type ChangedLine,
  type ReportedMutant,
  type ReportedTest,
  type SurvivorGroup,
} from '@faultline/plugin-kit/report';
import type { Style } from './options.js';

const EMOJIS: Record<string, string> = { Survived: '🐛 ', NoCoverage: '🕳️ ', RuntimeError: '⚠️ ' };
const LONGEST_LINE = 120;
const MOST_MEMBERS = 3;
const MOST_BRIEF_GROUPS = 10;

export function mutantBlocks(mutants: ReportedMutant[], tests: Map<string, ReportedTest>, style: Style): string[][] {
  const groups = survivorGroups(mutants);
  const errors = mutants.filter(({ status }) => status === 'RuntimeError');
  return [
    ...groups.slice(0, style.maxGroups).map((group) => inFull(group, tests, style)),
    inBrief(groups.slice(style.maxGroups), style),
    ...errors
      .slice(0, style.maxGroups)
      .map((mutant) => [...diff(mutant, style), `  ${plainLine(mutant.statusReason ?? '', 500)}`]),
    errors.length > style.maxGroups
      ? [`The report has ${counted(errors.length - style.maxGroups, 'more mutant')} with errors.`]
      : [],
  ];
}

function inFull(group: SurvivorGroup, tests: Map<string, ReportedTest>, style: Style): string[] {
  const { lead, mutants } = group;
  const cause = causeSentence(lead, tests);
  const others = mutants.slice(1);
  const isUnreached = mutants.every(({ status }) => status === 'NoCoverage');
  const listed = isUnreached ? [] : others.slice(0, MOST_MEMBERS);
  const which = listed.length < others.length ? ', such as:' : ':';
  const lastLine = mutants.reduce((last, { location }) => Math.max(last, location.end.line), 0);
  return [
    ...diff(lead, style),
    ...(cause ? [`  ${cause}`] : []),
    ...passed(lead, tests, style),
    ...(others.length
      ? [`  The same test may kill ${others.length} more${isUnreached ? `, to line ${lastLine}.` : which}`]
      : []),
    ...listed.map((mutant) => `    ${oneLine(mutant, `line ${mutant.location.start.line}`, style)}`),
  ];
}

function inBrief(groups: SurvivorGroup[], style: Style): string[] {
  const rest = groups.slice(MOST_BRIEF_GROUPS).flatMap(({ mutants }) => mutants);
  return [
    ...groups.slice(0, MOST_BRIEF_GROUPS).map(({ lead, mutants: { length } }) => {
      const place = style.colors.cyan(placeOf(style.root, lead.fileName, lead.location.start));
      return `${verdict(lead.status, style)} ${oneLine(lead, place, style)}${length > 1 ? ` and ${length - 1} more` : ''}`;
    }),
    ...(rest.length
      ? [`The report has ${counted(rest.length, 'more undetected mutant')}. "faultline show <id>" explains any one.`]
      : []),
  ];
}

function oneLine(mutant: ReportedMutant, place: string, style: Style): string {
  const label = causeLabel(mutant);
  return `${place}  ${changeLine(mutant)}  ${label && `(${label}) `}${idOf(mutant, style)}`;
}

function idOf({ id, accepted, stale }: ReportedMutant, { colors }: Style): string {
  return colors.dim(plainLine([id, accepted, stale && 'stale'].filter(Boolean).join(', ')));
}

function verdict(status: string, { colors, allowEmojis }: Style): string {
  return (allowEmojis ? EMOJIS[status] : '') + colors.bold(`[${status}]`);
}

function diff(mutant: ReportedMutant, style: Style): string[] {
  const { colors, root } = style;
  const { removed, added } = changeOf(mutant);
  const line = (sign: string, [before, changed, after]: ChangedLine): string =>
    `  ${sign} ${before}${changed && colors.bold(changed)}${after}`;
  const place = colors.cyan(placeOf(root, mutant.fileName, mutant.location.start));
  return [
    `${verdict(mutant.status, style)} ${place} ${plainLine(mutant.mutatorName)} ${idOf(mutant, style)}`,
    ...(mutant.description ? [`  ${plainLine(mutant.description, 200)}`] : []),
    ...removed.map((parts) => colors.red(line('-', parts))),
    ...added.map((parts) => colors.green(line('+', parts))),
  ];
}

function passed(
  { coveredBy = [] }: ReportedMutant,
  tests: Map<string, ReportedTest>,
  { colors, logTests, maxTestsToLog }: Style,
): string[] {
  if (!logTests || !maxTestsToLog || !coveredBy.length) return [];
  const names = coveredBy.slice(0, maxTestsToLog).map((id) => `"${plainLine(tests.get(id)?.name ?? id, 100)}"`);
  const rest = coveredBy.length - names.length;
  const line = `  Got past ${names.join(', ')}${rest ? ` and ${counted(rest, 'more test')}` : ''}.`;
  if (line.length <= LONGEST_LINE || coveredBy.length === 1) return [colors.dim(line)];
  const lead = `  Got past ${counted(coveredBy.length, 'test')}${rest ? ', such as' : ''}:`;
  return [lead, ...names.map((name) => `    ${name}`)].map(colors.dim);
}
