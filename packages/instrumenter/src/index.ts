export { instrument } from './instrument.js';
export { mutatorNames } from './mutators/index.js';
export { withoutTypeChecks } from './type-checks.js';
export type * from './types.js';
