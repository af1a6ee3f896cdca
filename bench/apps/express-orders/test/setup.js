const db = require('../src/db');

beforeEach(() => {
  Object.values(db).forEach((table) => table.clear());
  jest.clearAllMocks();
});
