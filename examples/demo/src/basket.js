const FREE_SHIPPING_FROM = 50;

export function subtotal(items) {
  return items.reduce((sum, { price, quantity }) => sum + price * quantity, 0);
}

export function discount(amount, code) {
  if (code?.trim().toUpperCase() !== 'WELCOME') return 0;
  return Math.min(amount / 10, 20);
}

export function shipping(amount, isMember) {
  return isMember || amount >= FREE_SHIPPING_FROM ? 0 : 5;
}

export function total(items, { code, isMember } = {}) {
  const amount = subtotal(items) - discount(subtotal(items), code);
  return amount + shipping(amount, isMember);
}
