const db = require('../src/db');
const users = require('../src/services/users');

exports.signInAs = async (name, role) => {
  const credentials = { email: `${name}@example.com`, password: 'long-enough' };
  await users.register({ ...credentials, role });
  return { Authorization: `Bearer ${await users.signIn(credentials)}` };
};

exports.seedProducts = async () => {
  await db.products.insert({ sku: 'KET-1', name: 'Steel kettle', price: 3900, stock: 5 });
  await db.products.insert({ sku: 'MUG-1', name: 'Blue mug', price: 800, stock: 20 });
  await db.products.insert({ sku: 'MUG-2', name: 'Travel mug', price: 1500, stock: 0 });
};
