// Reads Bun's JUnit report, which is its only account of tests by name.
import type { TestInfo, TestResult } from '@faultline/api';
import { SaxesParser } from 'saxes';

export interface Case extends TestInfo {
  status: TestResult['status'];
  durationMs: number;
  message?: string;
  /** Bun reports a failure outside any test, such as that of a hook that runs once, as a test. */
  isOutside: boolean;
}

/** In the order in which they ran. */
export function readCases(xml: string): Case[] {
  const cases: Case[] = [];
  const suites: string[] = [];
  const countByPlace = new Map<string, number>();
  const parser = new SaxesParser();
  parser.on('opentag', ({ name: tag, attributes: { name = '', file: path = '', line, time, message } }) => {
    if (tag === 'testsuite') suites.push(name);
    else if (tag === 'skipped') cases.at(-1)!.status = 'skipped';
    else if (tag === 'failure') Object.assign(cases.at(-1)!, { status: 'failed', message });
    else if (tag === 'testcase') {
      // A report that a failure has cut short, or whose order is shuffled, must give the same ids.
      const file = path.replaceAll('\\', '/');
      const place = `${file}#${line ?? 0}`;
      const index = countByPlace.get(place) ?? 0;
      countByPlace.set(place, index + 1);
      cases.push({
        id: `${place}.${index}`,
        name: [...suites.slice(1), name].filter(Boolean).join(' '),
        file,
        line: Number(line) || undefined,
        status: 'passed',
        durationMs: Number(time ?? 0) * 1000,
        isOutside: line === undefined && /^\((unnamed|unhandled error)\)$/.test(name),
      });
    }
  });
  parser.on('closetag', ({ name }) => void (name === 'testsuite' && suites.pop()));
  // A message may hold characters that XML does not allow.
  parser.on('error', () => undefined);
  parser.write(xml).close();
  return cases;
}
