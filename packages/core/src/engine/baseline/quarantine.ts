import type { QuarantinedTest, TestInfo } from '@faultline/api';

/** Frameworks join the names of suites and tests in different ways, and any of them will do. */
export function isQuarantined({ name, file }: TestInfo, quarantine: QuarantinedTest[]): boolean {
  const plain = (title: string): string => title.replace(/\s+[>›]\s+/g, ' ').trim();
  return quarantine.some(
    (entry) =>
      plain(entry.test) === plain(name) && (entry.file?.replaceAll('\\', '/').replace(/^\.\//, '') ?? file) === file,
  );
}
