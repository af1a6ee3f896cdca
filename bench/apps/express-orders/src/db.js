class Table {
  rows = new Map();
  nextId = 1;

  async insert(values) {
    const row = { ...values, id: this.nextId++, createdAt: new Date().toISOString() };
    this.rows.set(row.id, row);
    return row;
  }

  async get(id) {
    return this.rows.get(Number(id));
  }

  async where(predicate) {
    return [...this.rows.values()].filter(predicate);
  }

  async update(id, changes) {
    return Object.assign(this.rows.get(id), changes);
  }

  clear() {
    this.rows.clear();
    this.nextId = 1;
  }
}

module.exports = { users: new Table(), products: new Table(), orders: new Table() };
