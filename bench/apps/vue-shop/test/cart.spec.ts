import { createPinia, setActivePinia } from 'pinia';
import { beforeEach, describe, expect, it } from 'vitest';
import { nextTick } from 'vue';
import { useCartStore } from '@/stores/cart';
import { basil, shears, trowel } from './products';

describe('cart store', () => {
  beforeEach(() => {
    setActivePinia(createPinia());
  });

  it('starts empty', () => {
    expect(useCartStore().total).toBe(0);
  });

  it('merges the same product into one line', () => {
    const cart = useCartStore();
    [trowel, trowel, basil].forEach(cart.add);
    expect(cart.lines).toHaveLength(2);
    expect(cart.count).toBe(3);
  });

  it('never holds more than the stock', () => {
    const cart = useCartStore();
    cart.setQuantity(shears, 5);
    expect(cart.count).toBe(2);
  });

  it('charges delivery on small orders only', () => {
    const cart = useCartStore();
    cart.add(trowel);
    expect(cart.total).toBe(1550);
    cart.setQuantity(trowel, 4);
    expect(cart.delivery).toBe(0);
  });

  it('removes a line at quantity zero', () => {
    const cart = useCartStore();
    cart.add(trowel);
    cart.setQuantity(trowel, 0);
    expect(cart.lines).toEqual([]);
  });

  it('survives a reload', async () => {
    useCartStore().add(basil);
    await nextTick();
    expect(useCartStore(createPinia()).count).toBe(1);
  });
});
