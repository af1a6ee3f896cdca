import assert from 'node:assert/strict';
import { shipping, subtotal, total } from '../src/basket.js';

const books = [{ price: 20, quantity: 3 }];

describe('a basket', () => {
  it('adds up its items', () => assert.equal(subtotal([...books, { price: 4, quantity: 1 }]), 64));
  it('ships for 5 when it is small', () => assert.equal(total([{ price: 10, quantity: 1 }]), 15));
  it('ships free when it is large', () => assert.equal(total(books), 60));
  it('ships free to a member', () => assert.equal(shipping(10, true), 0));
  it('takes a tenth off for a new customer', () => assert.equal(total(books, { code: 'welcome' }), 54));
});
