import { createTestingPinia } from '@pinia/testing';
import { flushPromises, mount, type VueWrapper } from '@vue/test-utils';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { http } from '@/api';
import { useCartStore } from '@/stores/cart';
import CheckoutView from '@/views/CheckoutView.vue';
import { trowel } from './products';

const address = { name: 'A Buyer', email: 'buyer@example.com', postcode: 'AB1 2CD' };
const post = vi.spyOn(http, 'post');
let wrapper: VueWrapper;

async function submit(values: Record<string, string>) {
  for (const [name, value] of Object.entries(values)) await wrapper.get(`[name=${name}]`).setValue(value);
  await wrapper.get('form').trigger('submit');
  await flushPromises();
}

describe('CheckoutView', () => {
  beforeEach(() => {
    const initialState = { cart: { lines: [{ product: trowel, quantity: 2 }] } };
    wrapper = mount(CheckoutView, { global: { plugins: [createTestingPinia({ createSpy: vi.fn, initialState })] } });
    post.mockResolvedValue({ data: { reference: 'R-42' } });
  });

  it('shows the total', () => {
    expect(wrapper.get('[data-test=total]').text()).toBe('£27.50');
  });

  it('lowers a quantity', async () => {
    await wrapper.get('[data-test=fewer]').trigger('click');
    expect(useCartStore().setQuantity).toHaveBeenCalledWith(trowel, 1);
  });

  it('does not send an empty form', async () => {
    await submit({});
    expect(wrapper.findAll('.error')).toHaveLength(3);
    expect(post).not.toHaveBeenCalled();
  });

  it('places the order', async () => {
    await submit(address);
    expect(post).toHaveBeenCalledWith('/orders', { address, items: [{ id: 1, quantity: 2 }] });
    expect(wrapper.text()).toContain('R-42');
    expect(useCartStore().clear).toHaveBeenCalled();
  });

  it('keeps the cart when the order fails', async () => {
    post.mockRejectedValue(new Error('offline'));
    await submit(address);
    expect(wrapper.get('[role=alert]').text()).toBe('The order failed');
    expect(useCartStore().clear).not.toHaveBeenCalled();
  });
});
