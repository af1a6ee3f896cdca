// What an entry says of its mutant, for those who review the file.
import type { AcceptedMutant } from '@faultline/api';
import { plainLine, type ReportedMutant } from '@faultline/plugin-kit/report';

const LONGEST_CODE = 80;

export function entryOf(mutant: ReportedMutant, reason?: string): AcceptedMutant {
  const { fileName: file, id, mutatorName: mutator, source, location, replacement = '' } = mutant;
  const [original, changed] = [source.slice(location), replacement].map((code) => plainLine(code, LONGEST_CODE));
  return { file, id, mutator, original, replacement: changed, reason };
}

export function isCodeIn(text: string, { original = '' }: AcceptedMutant): boolean {
  const squeezed = (code: string): string => plainLine(code).replace(/\s+/g, '');
  return squeezed(text).includes(squeezed(original.replace(/…$/, '')));
}
