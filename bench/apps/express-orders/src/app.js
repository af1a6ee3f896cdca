const express = require('express');
const helmet = require('helmet');
const pinoHttp = require('pino-http');
const logger = require('./logger');
const { authenticate } = require('./middleware/auth');
const { handleErrors, notFound } = require('./middleware/errors');

function createApp() {
  const app = express();
  app.use(helmet());
  app.use(pinoHttp({ logger }));
  app.use(express.json({ limit: '100kb' }));

  app.get('/health', (req, res) => res.json({ status: 'ok' }));
  app.use('/auth', require('./routes/auth'));
  app.use('/products', require('./routes/products'));
  app.use('/orders', authenticate, require('./routes/orders'));

  app.use(notFound);
  app.use(handleErrors);
  return app;
}

module.exports = { createApp };
