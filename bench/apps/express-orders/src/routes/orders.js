const { Router } = require('express');
const { z } = require('zod');
const { requireRole } = require('../middleware/auth');
const orders = require('../services/orders');

const order = z.object({
  items: z.array(z.object({ productId: z.number(), quantity: z.number().int().min(1) })).min(1),
  coupon: z.string().optional(),
});
const router = Router();

router.post('/', async (req, res) => {
  res.status(201).json(await orders.place(req.user, order.parse(req.body)));
});

router.get('/', async (req, res) => {
  res.json(await orders.listFor(req.user));
});

router.post('/:id/cancel', async (req, res) => {
  res.json(await orders.cancel(req.user, req.params.id));
});

router.post('/:id/ship', requireRole('admin'), async (req, res) => {
  res.json(await orders.ship(req.user, req.params.id));
});

module.exports = router;
