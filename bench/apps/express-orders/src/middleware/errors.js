const { ZodError } = require('zod');
const HttpError = require('../http-error');

function notFound(req) {
  throw new HttpError(404, `No route for ${req.method} ${req.path}`);
}

function handleErrors(error, req, res, _next) {
  if (error instanceof ZodError) {
    return res
      .status(400)
      .json({ error: 'Invalid request', fields: error.issues.map((issue) => issue.path.join('.')) });
  }
  const status = error.status ?? 500;
  if (status >= 500) req.log.error(error);
  res.status(status).json({ error: status >= 500 ? 'Something went wrong' : error.message });
}

module.exports = { notFound, handleErrors };
