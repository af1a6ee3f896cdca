import { MemoryGrowth } from './memory-growth.js';

/** @deprecated Use `MemoryGrowth` of `@faultline/runtime/memory-growth`. */
export class Wear extends MemoryGrowth {}
