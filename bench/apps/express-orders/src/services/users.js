const bcrypt = require('bcryptjs');
const jwt = require('jsonwebtoken');
const config = require('../config');
const db = require('../db');
const HttpError = require('../http-error');

async function findByEmail(email) {
  const [user] = await db.users.where((row) => row.email === email.toLowerCase());
  return user;
}

async function register({ email, password, role = 'customer' }) {
  if (await findByEmail(email)) throw new HttpError(409, 'Email is already registered');
  return db.users.insert({ email: email.toLowerCase(), role, hash: await bcrypt.hash(password, config.hashRounds) });
}

async function signIn({ email, password }) {
  const user = await findByEmail(email);
  if (!user || !(await bcrypt.compare(password, user.hash))) throw new HttpError(401, 'Wrong email or password');
  return jwt.sign({ sub: String(user.id) }, config.tokenKey, { expiresIn: config.tokenLifetime });
}

module.exports = { register, signIn };
