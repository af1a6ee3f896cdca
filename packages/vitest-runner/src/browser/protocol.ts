// What the runner and a test frame of Vitest's browser mode say to each other.
import type { Order } from '../protocol.js';

/** The id of the element of the frame's page that holds the order, and the key of the file's `meta` with the result. */
export const KEY = 'faultline';

export interface FrameOrder extends Order {
  /** By how much to stretch Vitest's own time limits. */
  slack: number;
}
