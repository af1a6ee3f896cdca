const db = require('../db');
const HttpError = require('../http-error');
const mailer = require('./mailer');
const { priceOrder } = require('./pricing');

const maySee = (user, order) => user.role === 'admin' || order.userId === user.id;

async function changeStock(lines, sign) {
  for (const { productId, quantity } of lines) {
    const { stock } = await db.products.get(productId);
    await db.products.update(productId, { stock: stock + sign * quantity });
  }
}

async function place(user, { items, coupon }) {
  const lines = [];
  for (const { productId, quantity } of items) {
    const product = await db.products.get(productId);
    if (!product) throw new HttpError(422, `Unknown product ${productId}`);
    if (product.stock < quantity) throw new HttpError(409, `Only ${product.stock} of ${product.name} left`);
    lines.push({ productId, quantity, price: product.price });
  }
  const order = await db.orders.insert({ userId: user.id, status: 'placed', lines, ...priceOrder(lines, coupon) });
  await changeStock(lines, -1);
  await mailer.send(user.email, `Order ${order.id} confirmed`);
  return order;
}

async function findOpen(user, id) {
  const order = await db.orders.get(id);
  if (!order || !maySee(user, order)) throw new HttpError(404, 'Order not found');
  if (order.status !== 'placed') throw new HttpError(409, `Order is already ${order.status}`);
  return order;
}

async function cancel(user, id) {
  const order = await findOpen(user, id);
  await changeStock(order.lines, 1);
  return db.orders.update(order.id, { status: 'cancelled' });
}

async function ship(user, id) {
  const order = await findOpen(user, id);
  return db.orders.update(order.id, { status: 'shipped' });
}

const listFor = (user) => db.orders.where((order) => maySee(user, order));

module.exports = { place, cancel, ship, listFor };
