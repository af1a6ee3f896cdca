// What the methods of the Mutation Server Protocol take, and the check of it.
import type { Location } from '@faultline/api';
import { JSONRPCErrorCode, JSONRPCErrorException } from 'json-rpc-2.0';
import type { Place } from '../../live/types.js';
import { findProblems } from '../../options/validate.js';
import { isPlainObject, type Schema } from '../../support/json-schema.js';

export interface DiscoveredMutant {
  id: string;
  location: Location;
  mutatorName: string;
  replacement?: string;
  description?: string;
}

export type Files<One> = Record<string, { mutants: One[] }>;

export interface Params {
  configure: { configFilePath?: string };
  discover: { files?: Place[] };
  mutationTest: { files?: Place[]; mutants?: Files<DiscoveredMutant> };
}

const object = (required: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema => ({
  type: 'object',
  properties: { ...required, ...optional },
  required: Object.keys(required),
});
const listOf = (items: Schema): Schema => ({ type: 'array', items });
const text: Schema = { type: 'string' };
const position = object({ line: { type: 'number' }, column: { type: 'number' } });
const location = object({ start: position, end: position });
const files = listOf(object({ path: text }, { range: location }));
const mutant = object({ id: text, location, mutatorName: text }, { replacement: text });
const mutants = { ...object({}), additionalProperties: object({ mutants: listOf(mutant) }) };

const SCHEMAS: Record<keyof Params, Schema> = {
  configure: object({}, { configFilePath: text }),
  discover: object({}, { files }),
  mutationTest: object({}, { files, mutants }),
};

/** Clients in other languages write null for a member that they leave out. */
export function checkedParams<Method extends keyof Params>(method: Method, given: unknown): Params[Method] {
  const params = given ?? {};
  if (!isPlainObject(params)) throw invalidParams(`The "params" of ${method} must be an object.`);
  const values = Object.fromEntries(Object.entries(params).filter(([, value]) => value !== null));
  const [problem] = findProblems(values, SCHEMAS[method]);
  if (problem) throw invalidParams(`In the "params" of ${method}, ${problem.message}`);
  return values;
}

function invalidParams(message: string): Error {
  return new JSONRPCErrorException(message, JSONRPCErrorCode.InvalidParams);
}
