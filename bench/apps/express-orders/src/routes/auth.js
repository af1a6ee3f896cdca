const { Router } = require('express');
const { z } = require('zod');
const users = require('../services/users');

const credentials = z.object({ email: z.email(), password: z.string().min(8) });
const router = Router();

router.post('/register', async (req, res) => {
  const { id, email } = await users.register(credentials.parse(req.body));
  res.status(201).json({ id, email });
});

router.post('/login', async (req, res) => {
  res.json({ token: await users.signIn(credentials.parse(req.body)) });
});

module.exports = router;
