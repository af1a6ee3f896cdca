import { BROWSER_ASSERT, inChromium } from '../../karma-runner/test/support.js';

export { inChromium };

/** `test` is the rest of Vitest's settings. In it, `BROWSER` stands for those of the browser mode. */
export function browserConfig(test = '{ globals: true, browser: BROWSER }') {
  return {
    'vitest.config.js': `import { playwright } from '@vitest/browser-playwright';
const BROWSER = { enabled: true, provider: playwright(), instances: [{ browser: 'chromium' }] };
export default { test: ${test} };`,
  };
}

export const conformance = {
  config: { testRunner: 'vitest', concurrency: 1 },
  files: { ...browserConfig(), 'support/assert.js': BROWSER_ASSERT },
  adaptTest: (text) => text.replace("'node:assert'", "'../support/assert.js'"),
  inBrowser: true,
};
