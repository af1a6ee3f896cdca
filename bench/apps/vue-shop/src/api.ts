import axios from 'axios';

export interface Product {
  id: number;
  name: string;
  category: string;
  price: number;
  stock: number;
  salePercent?: number;
}

export interface Address {
  name: string;
  email: string;
  postcode: string;
}

export const http = axios.create({ baseURL: '/api', timeout: 5000 });

export async function fetchProducts() {
  return (await http.get<Product[]>('/products')).data;
}

export async function placeOrder(address: Address, items: { id: number; quantity: number }[]) {
  return (await http.post<{ reference: string }>('/orders', { address, items })).data;
}
