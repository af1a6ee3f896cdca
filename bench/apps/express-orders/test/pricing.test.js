const { priceOrder } = require('../src/services/pricing');

test('adds shipping to a small order', () => {
  expect(priceOrder([{ price: 1000, quantity: 2 }])).toEqual({
    subtotal: 2000,
    discount: 0,
    shipping: 495,
    total: 2495,
  });
});

test('ships a large order for free', () => {
  expect(priceOrder([{ price: 6000, quantity: 1 }]).shipping).toBe(0);
});

test('takes a percentage off', () => {
  expect(priceOrder([{ price: 10000, quantity: 3 }], 'bulk25').total).toBe(22500);
});

test('throws for an unknown coupon', () => {
  expect(() => priceOrder([{ price: 1000, quantity: 1 }], 'FREE')).toThrow();
});
