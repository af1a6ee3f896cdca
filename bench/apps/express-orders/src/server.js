const { createApp } = require('./app');
const config = require('./config');
const logger = require('./logger');

createApp().listen(config.port, () => logger.info(`Listening on port ${config.port}`));
