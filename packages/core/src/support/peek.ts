// Reads files that only give hints, so that a missing or damaged one is no error.
import { readJson, readText } from '@faultline/plugin-kit';

export function peekText(file: string): string {
  try {
    return readText(file);
  } catch {
    return '';
  }
}

export function peekJson(file: string): Record<string, unknown> {
  try {
    return { ...(readJson(file) as object) };
  } catch {
    return {};
  }
}
