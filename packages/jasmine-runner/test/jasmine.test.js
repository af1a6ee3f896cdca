import { jasmineFacts } from './facts.js';

jasmineFacts();
