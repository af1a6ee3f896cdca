// What the runner and its page in the browser say to each other.
import type { TrialRequest } from '@faultline/api';
import type { LoggedResult } from '@faultline/runtime/trial-log';

export interface Order {
  request: TrialRequest;
  /** The project's files, by the end of the URL path under which Karma serves each. */
  filesByUrl: Record<string, string>;
  /** The file of a test that comes from none of those. */
  otherFile: string;
  /** Files whose tests are not to run. They are loaded all the same, as in a plain run. */
  leftOut: string[];
  /** By how much to stretch the framework's own time limits. */
  slack: number;
  useWindow: boolean;
}

export type Account = LoggedResult;
