// What the runners that drive a browser share, on Node's side.
export { CHROMIUM_FLAGS, findChromium } from './chromium.js';
export { asExpression, browserModules, startsWebWorker } from './scripts.js';
export { Meter } from './usage.js';
