// What only GitHub Actions offers: links into the commit, and annotations on its lines.
import type { Report } from '@faultline/api';
import {
  findingSentence,
  mutantsOf,
  survivorGroups,
  testsOf,
  urlPath,
  type ReportedMutant,
} from '@faultline/plugin-kit/report';

export type LineLink = (mutant: ReportedMutant) => string | undefined;

export function lineLinks(nameInRepository: (fileName: string) => string): LineLink {
  const { GITHUB_SERVER_URL: server, GITHUB_REPOSITORY: repository, GITHUB_SHA: commit } = process.env;
  if (!server || !repository || !commit) return () => undefined;
  return ({ fileName, location }) =>
    `${server}/${repository}/blob/${commit}/${urlPath(nameInRepository(fileName))}#L${location.start.line}`;
}

const MOST_MUTANTS_IN_ONE = 5;

/** Workflow commands. GitHub shows so few that each covers a whole line, and those that matter most come first. */
export function annotations(report: Report, most: number, nameInRepository: (fileName: string) => string): string {
  const tests = testsOf(report);
  const lines = new Map<string, ReportedMutant[]>();
  for (const mutant of survivorGroups(mutantsOf(report)).flatMap(({ mutants }) => mutants)) {
    const key = `${mutant.location.start.line} ${mutant.fileName}`;
    (lines.get(key) ?? lines.set(key, []).get(key)!).push(mutant);
  }
  const annotate = (mutants: ReportedMutant[]): string => {
    const { fileName, location } = mutants[0]!;
    const title =
      mutants.length === 1 ? 'A change that no test notices' : `${mutants.length} changes that no test notices`;
    const message = mutants
      .slice(0, MOST_MUTANTS_IN_ONE)
      .map((mutant) => findingSentence(mutant, tests))
      .join('\n');
    const file = encode(nameInRepository(fileName), /[%\r\n:,]/g);
    return `::warning file=${file},line=${location.start.line},title=${title}::${encode(message, /[%\r\n]/g)}\n`;
  };
  return [...lines.values()].slice(0, most).map(annotate).join('');
}

function encode(text: string, special: RegExp): string {
  return text.replace(special, encodeURIComponent);
}
