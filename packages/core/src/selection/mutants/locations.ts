import type { Location } from '@faultline/api';
import { byPosition } from '@faultline/plugin-kit/report';

export function encloses(outer: Location, inner: Location): boolean {
  return byPosition(outer.start, inner.start) <= 0 && byPosition(inner.end, outer.end) <= 0;
}
