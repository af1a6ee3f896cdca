// Every number that a verdict can depend on. None of them depends on the number of mutants or of workers.

export const POLICY = {
  /**
   * How often a test must fail with a mutant, and never pass, to kill it. Chance alone must not get there: for a test
   * that fails every other time, 16 failures in a row come once in 65,000 tries.
   */
  failuresToKill: { steady: 2, unsteady: 5, flaky: 16 },
  /** One failed control may be another mutant's doing. After this many, the mutant's trials are cold. */
  failedControlsToGoCold: 2,
  /** Two runs can collide on a port or a file. After this many signs of that, a unit runs while the others rest. */
  collisionsToRunAlone: 2,
  /** A busy machine can swap two timers. So many trials are set aside for that before one is believed all the same. */
  mostReorderedTrials: 3,
  /** A mutant that has no verdict in a unit after this many trials there is a RuntimeError. */
  mostTrials: 200,
  /** The same, for trials that could say nothing of the mutant. */
  mostUselessTrials: 3,

  /**
   * A test may take this many steps, plus a multiple of its unmutated ones. The first look only finds likely runaways.
   * Beyond `runaway`, it is taking far more than usual.
   */
  steps: { first: { base: 1e5, growth: 3 }, runaway: { base: 1e5, growth: 3 }, later: { base: 1e8, growth: 50 } },
  /** A test gets extra steps only if they are more than this share of what any test gets. */
  leastExtraSteps: 0.25,
  /** How long a test may wait for nothing: this long, plus a multiple of the longest such wait with no mutant. */
  idleMs: { first: { base: 20, growth: 3 }, later: { base: 300, growth: 15 } },
  /**
   * The share of `timeoutMS` that any code gets at first, that code gets once it takes far more steps than usual, and
   * that it gets if it spends those in one loop that comes no nearer to its end.
   */
  shareOfTimeout: { first: 0.2, runaway: 0.025, stuck: 0.004 },
  /** The search for a failing test goes on past so many tests in a trial, and so many units, that run away. */
  mostRunawaysPassed: 3,
  /** Code that is slow, but takes about its usual steps, gets these multiples of `timeoutMS` and of its unmutated time. */
  slowCode: { timeouts: 2, unmutated: 5 },
  /** The watchdog takes the process with it, so the runtime gets its chance first. */
  watchdogMarginMs: 500,

  /**
   * Unmutated runs that look into a failure: at least `least` rounds, and up to `most` while they are quick. A test is
   * called broken only after failing `toBeBroken` of them, or `toStopRun` if it has passed before.
   */
  recheck: { least: 2, toBeBroken: 4, toStopRun: 16, most: 8, quickMs: 3000 },
} as const;
