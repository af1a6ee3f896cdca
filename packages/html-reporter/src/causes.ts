// Why mutants survived: inside the viewer, and as a list of where to start.
import type { Report } from '@faultline/api';
import { SourceText } from '@faultline/plugin-kit';
import {
  causeSentence,
  changeLine,
  counted,
  htmlText,
  isUndetected,
  mutantsOf,
  survivorGroups,
  testsOf,
  type ReportedMutant,
} from '@faultline/plugin-kit/report';

const MOST_GROUPS = 20;
const code = (text: string): string => `<code>${htmlText(text)}</code>`;
const MARKUP = { code, value: code, testName: (name: string) => `“${htmlText(name)}”` };

/** The viewer knows only the schema's fields, so what else is known of a verdict goes into its reason. */
export function forViewer({ faultline: _, ...report }: Report): Report {
  const tests = testsOf(report);
  const files = Object.entries(report.files).map(([name, file]) => {
    const source = new SourceText(file.source);
    const mutants = file.mutants.map(({ cause, accepted, stale, ...mutant }) => {
      const sentences = [
        stale && 'This verdict may be stale.',
        accepted && `Accepted as ${accepted}.`,
        causeSentence({ ...mutant, cause, source }, tests),
        mutant.statusReason,
        isUndetected(mutant) && `(Mutant ${mutant.id})`,
      ];
      return { ...mutant, statusReason: sentences.filter(Boolean).join(' ') || undefined };
    });
    return [name, { ...file, mutants }] as const;
  });
  return { ...report, files: Object.fromEntries(files) };
}

export function groupsOf(report: Report): string {
  const groups = survivorGroups(mutantsOf(report));
  if (groups.length === 0) return '';
  const tests = testsOf(report);
  const idOf = ({ id, accepted }: ReportedMutant): string =>
    `<small>${htmlText(id)}${accepted ? ', known' : ''}</small>`;
  const items = groups.slice(0, MOST_GROUPS).map(({ lead, mutants: { length } }) => {
    const place = htmlText(`${lead.fileName}:${lead.location.start.line}`);
    const others = length > 1 ? ` The same test may kill ${length - 1} more.` : '';
    return `<li><b>${place}</b> ${code(changeLine(lead))} ${idOf(lead)}<br>${causeSentence(lead, tests, MARKUP)}${others}</li>`;
  });
  const count = `${groups.length > items.length ? `the first ${items.length} of ` : ''}${counted(groups.length, 'group')}`;
  return `<details open><summary>Where to start: ${count} of undetected mutants</summary><ol>${items.join('')}</ol></details>`;
}
