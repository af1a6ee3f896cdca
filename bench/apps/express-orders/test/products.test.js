const request = require('supertest');
const { createApp } = require('../src/app');
const { seedProducts, signInAs } = require('./helpers');

const app = createApp();
beforeEach(seedProducts);

describe('GET /products', () => {
  it('lists the cheapest first', async () => {
    const { body } = await request(app).get('/products').expect(200);
    expect(body.items.map((item) => item.sku)).toEqual(['MUG-1', 'MUG-2', 'KET-1']);
  });

  it('searches by name', async () => {
    const { body } = await request(app).get('/products?search=MUG').expect(200);
    expect(body.total).toBe(2);
  });

  it('paginates', async () => {
    const { body } = await request(app).get('/products?page=2&limit=2').expect(200);
    expect(body.items).toHaveLength(1);
    expect(body.hasMore).toBe(false);
  });
});

describe('GET /products/:id', () => {
  it('returns the product', async () => {
    const { body } = await request(app).get('/products/1').expect(200);
    expect(body).toMatchObject({ name: 'Steel kettle', price: 3900 });
  });

  it('answers 404 for an unknown id', async () => {
    await request(app).get('/products/99').expect(404);
  });
});

describe('POST /products', () => {
  const teapot = { sku: 'POT-10', name: 'Teapot', price: 2500, stock: 3 };

  it('lets an admin add a product', async () => {
    const res = await request(app)
      .post('/products')
      .set(await signInAs('admin', 'admin'))
      .send(teapot)
      .expect(201);
    expect(res.body).toMatchObject(teapot);
  });

  it('refuses a customer', async () => {
    await request(app)
      .post('/products')
      .set(await signInAs('buyer'))
      .send(teapot)
      .expect(403);
  });

  it.each([{ sku: 'teapot' }, { price: -1 }, { name: '' }])('rejects %j', async (change) => {
    await request(app)
      .post('/products')
      .set(await signInAs('admin', 'admin'))
      .send({ ...teapot, ...change })
      .expect(400);
  });
});
