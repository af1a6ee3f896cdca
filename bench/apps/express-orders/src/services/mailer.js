const logger = require('../logger');

exports.send = async (to, subject) => {
  logger.info({ to, subject }, 'Queued an email');
};
