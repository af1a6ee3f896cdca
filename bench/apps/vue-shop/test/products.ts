import type { Product } from '@/api';

export const trowel: Product = { id: 1, name: 'Trowel', category: 'tools', price: 1200, stock: 10 };
export const shears: Product = { id: 2, name: 'Shears', category: 'tools', price: 3000, stock: 2, salePercent: 20 };
export const basil: Product = { id: 3, name: 'Basil seeds', category: 'seeds', price: 250, stock: 50 };
export const fern: Product = { id: 4, name: 'Fern', category: 'plants', price: 900, stock: 0 };
export const products = [trowel, shears, basil, fern];
