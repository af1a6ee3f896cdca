import { defineStore } from 'pinia';
import { computed, ref, watch } from 'vue';
import type { Product } from '@/api';
import { currentPrice } from '@/utils/money';

interface Line {
  product: Product;
  quantity: number;
}

const STORAGE_KEY = 'shop.cart';
const FREE_DELIVERY_FROM = 4000;
const DELIVERY = 350;

function restore(): Line[] {
  try {
    return JSON.parse(localStorage.getItem(STORAGE_KEY) ?? '[]');
  } catch {
    return [];
  }
}

export const useCartStore = defineStore('cart', () => {
  const lines = ref(restore());
  const count = computed(() => lines.value.reduce((sum, line) => sum + line.quantity, 0));
  const subtotal = computed(() =>
    lines.value.reduce((sum, line) => sum + currentPrice(line.product) * line.quantity, 0),
  );
  const delivery = computed(() => (count.value === 0 || subtotal.value >= FREE_DELIVERY_FROM ? 0 : DELIVERY));
  const total = computed(() => subtotal.value + delivery.value);

  const lineOf = (product: Product) => lines.value.find((line) => line.product.id === product.id);

  function setQuantity(product: Product, wanted: number) {
    const quantity = Math.min(wanted, product.stock);
    const line = lineOf(product);
    if (quantity <= 0) lines.value = lines.value.filter((other) => other !== line);
    else if (line) line.quantity = quantity;
    else lines.value.push({ product, quantity });
  }

  function add(product: Product) {
    setQuantity(product, (lineOf(product)?.quantity ?? 0) + 1);
  }

  function clear() {
    lines.value = [];
  }

  watch(lines, (value) => localStorage.setItem(STORAGE_KEY, JSON.stringify(value)), { deep: true });
  return { lines, count, subtotal, delivery, total, add, setQuantity, clear };
});
