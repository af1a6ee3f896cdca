import type { MutantStatus, Report } from '@faultline/api';

/** A report's verdicts by `line:column replacement`: those of one file, or else of all, with `file:` in front if there are several. */
export function verdictsOf(report: Report, fileName?: string): Record<string, MutantStatus> {
  const files = Object.entries(report.files).filter(([name]) => name === (fileName ?? name));
  return Object.fromEntries(
    files.flatMap(([name, { mutants }]) =>
      mutants.map(({ location: { start }, replacement, status }) => [
        `${files.length > 1 ? `${name}:` : ''}${start.line}:${start.column} ${replacement}`,
        status,
      ]),
    ),
  );
}
