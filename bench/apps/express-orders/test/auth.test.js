const request = require('supertest');
const { createApp } = require('../src/app');

const app = createApp();
const user = { email: 'buyer@example.com', password: 'long-enough' };

describe('POST /auth/register', () => {
  it('creates a user', async () => {
    const res = await request(app).post('/auth/register').send(user).expect(201);
    expect(res.body).toEqual({ id: expect.any(Number), email: user.email });
  });

  it('rejects a short password', async () => {
    const res = await request(app)
      .post('/auth/register')
      .send({ ...user, password: 'short' })
      .expect(400);
    expect(res.body.fields).toEqual(['password']);
  });

  it('rejects an invalid email', async () => {
    await request(app)
      .post('/auth/register')
      .send({ ...user, email: 'buyer' })
      .expect(400);
  });

  it('rejects a duplicate email', async () => {
    await request(app).post('/auth/register').send(user);
    await request(app).post('/auth/register').send(user).expect(409);
  });
});

describe('POST /auth/login', () => {
  beforeEach(() => request(app).post('/auth/register').send(user));

  it('returns a token that opens protected routes', async () => {
    const { body } = await request(app).post('/auth/login').send(user).expect(200);
    await request(app).get('/orders').auth(body.token, { type: 'bearer' }).expect(200);
  });

  it('rejects a wrong password', async () => {
    const res = await request(app)
      .post('/auth/login')
      .send({ ...user, password: 'not-the-one' })
      .expect(401);
    expect(res.body.error).toMatch(/wrong/i);
  });
});

describe('protected routes', () => {
  it('need a token', async () => {
    await request(app).get('/orders').expect(401);
  });

  it('reject a malformed token', async () => {
    await request(app).get('/orders').auth('nonsense', { type: 'bearer' }).expect(401);
  });
});
