// Where snapshots may not be written, Vitest fails a file for those that no test checked. That is a mutant's doing
// only if the file has no such snapshots without it, and no test was cut short by a failure of its own.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { Failure, TrialRequest } from '@faultline/api';

const isComplaint = ({ test, message }: Failure): boolean => !test && message.startsWith('Obsolete snapshots found');

/** `folder` is shared by the run's workers: the one that ran a file first leaves word there for the others. */
export function withoutOldComplaints(failures: Failure[], { files, limits }: TrialRequest, folder: string): Failure[] {
  const complains = failures.some(isComplaint);
  if (limits && !complains) return failures;
  const mark = path.join(folder, `vitest-obsolete-${createHash('sha1').update(files.join()).digest('hex')}`);
  const hasFailedTest = failures.some(({ test }) => test);
  if (!limits && complains && !hasFailedTest) fs.writeFileSync(mark, '');
  else if (!limits) fs.rmSync(mark, { force: true });
  return hasFailedTest || fs.existsSync(mark) ? failures.filter((failure) => !isComplaint(failure)) : failures;
}
