// Tells from a test file's TAP whether it has failed, and where.
import type { OutputReader } from '@faultline/runtime';
import { Parser, type Result } from 'tap-parser';

const MOST_NAMED = 5;

/** With `bail`, the first failure settles the outcome. */
export function tapReader(bail: boolean): OutputReader {
  const parser = new Parser({ bail, omitVersion: true });
  const failures: string[] = [];
  // tape gives the name of a test as a comment, ahead of its assertions.
  let title = '';
  parser.on('comment', (comment: string) => (title = comment.replace(/^#\s*(Subtest:.*)?/, '').trim()));
  const follow = (stream: Parser): void => {
    stream.on('child', follow).on('assert', ({ ok, todo, skip, fullname, name }: Result) => {
      if (!ok && !todo && !skip) failures.push(`not ok: ${[title, fullname || name].filter(Boolean).join(': ')}`);
    });
  };
  follow(parser);
  return {
    read(text) {
      parser.write(text);
      return bail && (failures.length > 0 || Boolean(parser.bailedOut));
    },
    end() {
      parser.end();
      const { ok = parser.ok, bailout, failures: errors = [] } = parser.results ?? {};
      if (ok) return undefined;
      const problems = errors.flatMap(({ tapError }) => (tapError ? `The TAP is not valid: ${tapError}.` : []));
      const lines =
        failures.length > 0 ? failures : bailout ? [`Bail out! ${bailout === true ? '' : bailout}`] : problems;
      return lines.slice(0, MOST_NAMED).join('\n') || 'The TAP reports a failure.';
    },
  };
}
