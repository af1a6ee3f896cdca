// From one mutant's records to its verdict, or to the trials that are wanted. It knows nothing of workers, clocks,
// other mutants or the size of the run.
import { decideInUnit, type Finding, type Rules, type Wanted } from './decide-in-unit.js';
import { POLICY } from './policy.js';
import type { TrialRecord } from './trial.js';
import { type Facts, NO_TEST, type Route, type Unit } from './unit.js';

export interface Verdict extends Finding {
  /** The unit that detected the mutant. */
  readonly unit?: Unit;
}

/** Any of the wanted trials may be run next, and they may run side by side. */
export type Decision = { readonly verdict: Verdict } | { readonly wanted: readonly Wanted[] };

const PRECEDENCE = ['CompileError', 'Killed', 'Timeout', 'RuntimeError', 'Survived', 'NoCoverage'] as const;

export function decide(
  routes: readonly Route[],
  records: ReadonlyMap<Unit, readonly TrialRecord[]>,
  factsOf: (unit: Unit) => Facts,
  rules: Rules,
): Decision {
  const [findings, wanted]: [Verdict[], Wanted[]] = [[], []];
  for (const route of routes) {
    const { unit } = route;
    const decision = decideInUnit({ route, facts: factsOf(unit), records: records.get(unit) ?? [] }, rules);
    if ('finding' in decision) findings.push({ ...decision.finding, unit });
    else wanted.push(decision.wanted);
  }
  const isFinal = ({ status, endsSearch }: Finding): boolean =>
    status === 'CompileError' || endsSearch === true || (status === 'Killed' && !rules.wantsAllKillers);
  if (wanted.length === 0 || findings.some(isFinal)) return { verdict: verdictOf(findings, rules) };

  const controls = wanted.filter(({ purpose }) => purpose === 'control');
  if (controls.length > 0 && !rules.wantsAllKillers) return { wanted: controls };
  // A failing test outranks one that hangs, so every unit is searched for one before a hang is waited out.
  const searches = wanted.filter(({ isLastResort }) => !isLastResort);
  const runaways = [...records.values()].filter((own) => own.some(({ hang }) => hang?.overrun === 'steps')).length;
  const lastResorts = wanted.filter(({ isLastResort }) => isLastResort);
  const isDetected = findings.some(({ status }) => status === 'Killed' || status === 'Timeout');
  const isSearchOver = runaways > POLICY.mostRunawaysPassed && (isDetected || lastResorts.length > 0);
  if (searches.length > 0 && (rules.wantsAllKillers || !isSearchOver)) return { wanted: searches };
  return isDetected ? { verdict: verdictOf(findings, rules) } : { wanted: lastResorts.slice(0, 1) };
}

function verdictOf(findings: readonly Verdict[], { wantsAllKillers }: Rules): Verdict {
  const status = PRECEDENCE.find((one) => findings.some((finding) => finding.status === one)) ?? 'NoCoverage';
  const decisive = findings.filter((finding) => finding.status === status);
  const killers = (wantsAllKillers ? decisive : decisive.slice(0, 1)).flatMap((finding) => finding.killers ?? []);
  return {
    status,
    reason: decisive.find(({ reason }) => reason)?.reason,
    killers: status === 'Killed' ? killers.filter((id) => id !== NO_TEST) : undefined,
    testsRun: findings.length > 0 ? findings.reduce((sum, { testsRun = 0 }) => sum + testsRun, 0) : undefined,
    unit: status === 'Killed' || status === 'Timeout' ? decisive[0]!.unit : undefined,
  };
}
