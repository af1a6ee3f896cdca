import { jestFeatures } from './features.js';

jestFeatures(30);
