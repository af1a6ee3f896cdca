const request = require('supertest');
const { createApp } = require('../src/app');
const db = require('../src/db');

const app = createApp();

test('reports its health', async () => {
  await request(app).get('/health').expect(200, { status: 'ok' });
});

test('sets security headers', async () => {
  await request(app).get('/health').expect('X-Content-Type-Options', 'nosniff');
});

test('answers 404 for an unknown route', async () => {
  await request(app).get('/nope').expect(404);
});

test('hides unexpected errors', async () => {
  jest.spyOn(db.products, 'where').mockRejectedValueOnce(new Error('connection lost'));
  const res = await request(app).get('/products').expect(500);
  expect(res.text).not.toContain('connection lost');
});
