// The CRAP formula and its bands.
export const BANDS = ['low', 'moderate', 'high', 'critical'] as const;

export type Band = (typeof BANDS)[number];

/** Where each band ends and the next begins. */
export const BAND_LIMITS = [5, 15, 30] as const;

/** `tested` is from 0 to 1. The result has two decimals, so that bands and gates agree with what is written. */
export function crapOf(complexity: number, tested: number): number {
  return Math.round((complexity ** 2 * (1 - tested) ** 3 + complexity) * 100) / 100;
}

export function bandOf(crap: number): Band {
  const [low, moderate, high] = BAND_LIMITS;
  return crap < low ? 'low' : crap <= moderate ? 'moderate' : crap <= high ? 'high' : 'critical';
}

/** How well tested a function must be for its CRAP to be `crap`; outside 0 to 1 where no share gives that. */
export function testedFor(complexity: number, crap: number): number {
  return 1 - Math.cbrt((crap - complexity) / complexity ** 2);
}
