import type { FaultlineOptions, GetLogger, Location } from '@faultline/api';

/** What building a plugin takes from the run around it. */
export interface CreationContext {
  options: FaultlineOptions;
  getLogger: GetLogger;
  /** The files to mutate, which a plugin that was written for StrykerJS may ask for. */
  listSources(): Promise<{ name: string; ranges?: Location[] }[]>;
}
