import { hash } from 'node:crypto';

/** Of a value as JSON. */
export function digestOf(value: unknown): string {
  return hash('sha256', JSON.stringify(value)).slice(0, 32);
}
