const isTest = process.env.NODE_ENV === 'test';

module.exports = {
  port: Number(process.env.PORT ?? 3000),
  tokenKey: process.env.TOKEN_KEY ?? 'development',
  tokenLifetime: '1h',
  hashRounds: isTest ? 4 : 12,
  logLevel: isTest ? 'silent' : 'info',
};
