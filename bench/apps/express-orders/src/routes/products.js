const { Router } = require('express');
const { z } = require('zod');
const db = require('../db');
const HttpError = require('../http-error');
const { authenticate, requireRole } = require('../middleware/auth');

const product = z.object({
  sku: z.string().regex(/^[A-Z]{3}-\d+$/),
  name: z.string().trim().min(1),
  price: z.number().int().positive(),
  stock: z.number().int().min(0).default(0),
});
const query = z.object({
  search: z.string().default(''),
  page: z.coerce.number().min(1).default(1),
  limit: z.coerce.number().max(100).default(20),
});
const router = Router();

router.get('/', async (req, res) => {
  const { search, page, limit } = query.parse(req.query);
  const found = await db.products.where(({ name }) => name.toLowerCase().includes(search.toLowerCase()));
  found.sort((a, b) => a.price - b.price);
  res.json({
    items: found.slice((page - 1) * limit, page * limit),
    total: found.length,
    hasMore: page * limit < found.length,
  });
});

router.get('/:id', async (req, res) => {
  const found = await db.products.get(req.params.id);
  if (!found) throw new HttpError(404, 'Product not found');
  res.json(found);
});

router.post('/', authenticate, requireRole('admin'), async (req, res) => {
  const created = await db.products.insert(product.parse(req.body));
  res.status(201).location(`/products/${created.id}`).json(created);
});

module.exports = router;
