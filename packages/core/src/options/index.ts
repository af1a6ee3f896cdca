export { processorsAtHand } from './processors.js';
