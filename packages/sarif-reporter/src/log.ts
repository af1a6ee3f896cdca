// A report as a SARIF 2.1.0 log: a rule for each mutator, and a result for each mutant that no test noticed.
import { createHash } from 'node:crypto';
import type { Report } from '@faultline/api';
import {
  findingSentence,
  mutantsOf,
  plainLine,
  repositoryNames,
  runNotes,
  testsOf,
  urlPath,
  type ReportedMutant,
  type ReportedTest,
} from '@faultline/plugin-kit/report';
import type * as Sarif from 'sarif';

export interface SarifOptions {
  fileName: string;
  level: 'error' | 'warning' | 'note';
  noCoverageLevel: 'error' | 'warning' | 'note' | 'off';
}

/** Of a log that has more, GitHub keeps this many, of its own choosing. */
const MOST_RESULTS = 5000;

export function sarifLog(report: Report, root: string, { level, noCoverageLevel }: SarifOptions): object {
  const tests = testsOf(report);
  const mutants = mutantsOf(report).sort(
    (one, other) => Number(Boolean(one.accepted)) - Number(Boolean(other.accepted)),
  );
  const having = (wanted: string): ReportedMutant[] => mutants.filter(({ status }) => status === wanted);
  const findings = [
    ...having('Survived').map((mutant) => ({ mutant, level })),
    ...(noCoverageLevel === 'off' ? [] : having('NoCoverage').map((mutant) => ({ mutant, level: noCoverageLevel }))),
  ];
  const kept = findings.slice(0, MOST_RESULTS);
  const mutators = [...new Set(kept.map(({ mutant }) => mutant.mutatorName))].sort();
  const nameInRepository = repositoryNames(root);
  const warnings = [
    ...runNotes(report).flatMap(({ text, items, isWarning }) => (isWarning ? [text, ...items].join('\n') : [])),
    ...(kept.length < findings.length ? [`Only ${kept.length} of ${findings.length} results are listed.`] : []),
  ];
  const run: Sarif.Run = {
    tool: { driver: { name: 'Faultline', version: report.framework?.version, rules: mutators.map(ruleOf) } },
    columnKind: 'utf16CodeUnits',
    newlineSequences: ['\r\n', '\n', '\r', '\u2028', '\u2029'],
    invocations: [
      {
        executionSuccessful: !report.faultline?.interrupted,
        toolExecutionNotifications: warnings.map((text) => ({ level: 'warning', message: messageOf(text) })),
      },
    ],
    results: kept.map(({ mutant, level }) => ({
      ...resultOf(mutant, tests, urlPath(nameInRepository(mutant.fileName))),
      ruleIndex: mutators.indexOf(mutant.mutatorName),
      level,
    })),
  };
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [run],
  } satisfies Sarif.Log;
}

function ruleOf(mutator: string): Sarif.ReportingDescriptor {
  return {
    id: mutator,
    shortDescription: messageOf(`No test notices a change (${mutator})`),
    fullDescription: messageOf(`The ${mutator} mutator changed this code, and every test still passed.`),
    help: messageOf(
      'Add a test, or an assertion, that fails with this change. If the change cannot matter, record that with ' +
        '"faultline accept <id> --reason …".',
    ),
    properties: { tags: ['testability', 'mutation-testing'] },
  };
}

function resultOf(mutant: ReportedMutant, tests: Map<string, ReportedTest>, uri: string): Sarif.Result {
  const { start, end } = mutant.location;
  const region = { startLine: start.line, startColumn: start.column, endLine: end.line, endColumn: end.column };
  // An id outlasts edits to other code. The path tells apart like-named files of a monorepo's packages.
  const fingerprint = createHash('sha256').update(`${uri} ${mutant.id}`).digest('hex').slice(0, 32);
  return {
    ruleId: mutant.mutatorName,
    message: messageOf(`${findingSentence(mutant, tests)} (Mutant ${plainLine(mutant.id)})`),
    locations: [{ physicalLocation: { artifactLocation: { uri, uriBaseId: '%SRCROOT%' }, region } }],
    // GitHub reads only the second. Left out, it is made from the line's text, and the mutants of a line run together.
    partialFingerprints: { 'faultlineMutant/v1': fingerprint, primaryLocationLineHash: `${fingerprint}:1` },
    properties: { mutantId: mutant.id, status: mutant.status, cause: mutant.cause?.kind, stale: mutant.stale },
    suppressions: mutant.accepted && [{ kind: 'external', justification: 'Known, in faultline.accepted.json.' }],
  };
}

/** In SARIF's messages, braces mark placeholders and `[text](target)` is a link. */
function messageOf(text: string): { text: string } {
  return { text: text.replace(/[{}]/g, '$&$&').replace(/[[\]]/g, '\\$&') };
}
