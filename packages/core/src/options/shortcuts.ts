// Which ways of saving time a run may use.
import type { FaultlineOptions, Shortcut } from '@faultline/api';

export function mayUse(
  shortcut: Shortcut,
  { disableShortcuts = [] }: Pick<FaultlineOptions, 'disableShortcuts'>,
): boolean {
  return !disableShortcuts.includes(shortcut);
}
