import { karmaConformance } from './support.js';

karmaConformance('jasmine', import.meta.dirname);
