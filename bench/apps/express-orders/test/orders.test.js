const request = require('supertest');
const { createApp } = require('../src/app');
const db = require('../src/db');
const mailer = require('../src/services/mailer');
const { seedProducts, signInAs } = require('./helpers');

jest.mock('../src/services/mailer');

const app = createApp();
let buyer;
const place = (items = [{ productId: 2, quantity: 3 }], coupon) =>
  request(app).post('/orders').set(buyer).send({ items, coupon });

beforeEach(async () => {
  await seedProducts();
  buyer = await signInAs('buyer');
});

describe('placing an order', () => {
  it('prices it and takes it from the stock', async () => {
    const { body } = await place().expect(201);
    expect(body).toMatchObject({ status: 'placed', total: 2895 });
    expect((await db.products.get(2)).stock).toBe(17);
  });

  it('sends a confirmation', async () => {
    await place();
    expect(mailer.send).toHaveBeenCalledWith('buyer@example.com', expect.any(String));
  });

  it('applies a coupon', async () => {
    const { body } = await place(undefined, 'WELCOME10').expect(201);
    expect(body.discount).toBeGreaterThan(0);
  });

  it('refuses what is out of stock', async () => {
    await place([{ productId: 3, quantity: 1 }]).expect(409);
    expect(mailer.send).not.toHaveBeenCalled();
  });

  it('refuses an empty order', async () => {
    await place([]).expect(400);
  });
});

describe('an existing order', () => {
  let id;
  beforeEach(async () => {
    id = (await place()).body.id;
  });

  it('is listed for its owner only', async () => {
    expect((await request(app).get('/orders').set(buyer)).body).toHaveLength(1);
    expect(
      (
        await request(app)
          .get('/orders')
          .set(await signInAs('other'))
      ).body,
    ).toEqual([]);
  });

  it('can be cancelled', async () => {
    const { body } = await request(app).post(`/orders/${id}/cancel`).set(buyer).expect(200);
    expect(body.status).toBe('cancelled');
  });

  it('cannot be cancelled by someone else', async () => {
    await request(app)
      .post(`/orders/${id}/cancel`)
      .set(await signInAs('other'))
      .expect(404);
  });

  it('cannot be cancelled once shipped', async () => {
    await request(app)
      .post(`/orders/${id}/ship`)
      .set(await signInAs('admin', 'admin'))
      .expect(200);
    await request(app).post(`/orders/${id}/cancel`).set(buyer).expect(409);
  });
});
