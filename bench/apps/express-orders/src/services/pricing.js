const HttpError = require('../http-error');

const COUPONS = { WELCOME10: { percent: 10, minimum: 0 }, BULK25: { percent: 25, minimum: 20000 } };
const FREE_SHIPPING_FROM = 5000;
const SHIPPING = 495;

function discountFor(subtotal, code) {
  if (!code) return 0;
  const coupon = COUPONS[code.toUpperCase()];
  if (!coupon) throw new HttpError(422, `Unknown coupon ${code}`);
  return subtotal < coupon.minimum ? 0 : Math.round((subtotal * coupon.percent) / 100);
}

function priceOrder(lines, code) {
  const subtotal = lines.reduce((sum, line) => sum + line.price * line.quantity, 0);
  const discount = discountFor(subtotal, code);
  const shipping = subtotal - discount >= FREE_SHIPPING_FROM ? 0 : SHIPPING;
  return { subtotal, discount, shipping, total: subtotal - discount + shipping };
}

module.exports = { priceOrder };
