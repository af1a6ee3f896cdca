const jwt = require('jsonwebtoken');
const config = require('../config');
const db = require('../db');
const HttpError = require('../http-error');

async function authenticate(req, res, next) {
  const [scheme, token] = req.headers.authorization?.split(' ') ?? [];
  if (scheme !== 'Bearer' || !token) throw new HttpError(401, 'Please sign in');
  try {
    req.user = await db.users.get(jwt.verify(token, config.tokenKey).sub);
  } catch (error) {
    req.log.warn(`Rejected a token: ${error.message}`);
  }
  if (!req.user) throw new HttpError(401, 'Invalid token');
  next();
}

const requireRole = (role) => (req, res, next) => {
  if (req.user.role !== role) throw new HttpError(403, 'Not allowed');
  next();
};

module.exports = { authenticate, requireRole };
