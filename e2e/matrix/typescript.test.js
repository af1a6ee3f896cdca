import { describe } from 'vitest';
import { checkerSuite } from '../../packages/typescript-checker/test/suite.js';
import { installed } from './support.js';

// Each is installed with no other beside it. 7.0 has another API than the later releases of 7.
describe.each(['5.0', '5', '7.0', '7'])('TypeScript %s', (typescript) => {
  checkerSuite(installed({ typescript }));
});
