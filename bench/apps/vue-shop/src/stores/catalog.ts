import { defineStore } from 'pinia';
import { fetchProducts, type Product } from '@/api';
import { currentPrice } from '@/utils/money';

export const useCatalogStore = defineStore('catalog', {
  state: () => ({ products: [] as Product[], loading: false, error: '', search: '', category: '', sortBy: 'name' }),
  getters: {
    categories: (state) => [...new Set(state.products.map((product) => product.category))].sort(),
    matching(state) {
      const search = state.search.trim().toLowerCase();
      return state.products
        .filter((product) => !state.category || product.category === state.category)
        .filter((product) => product.name.toLowerCase().includes(search))
        .sort((a, b) => (state.sortBy === 'price' ? currentPrice(a) - currentPrice(b) : a.name.localeCompare(b.name)));
    },
  },
  actions: {
    async load() {
      if (this.products.length > 0) return;
      this.loading = true;
      this.error = '';
      try {
        this.products = await fetchProducts();
      } catch {
        this.error = 'The products could not be loaded';
      } finally {
        this.loading = false;
      }
    },
  },
});
