import { flushPromises, mount } from '@vue/test-utils';
import { createPinia } from 'pinia';
import { describe, expect, it, vi } from 'vitest';
import { createMemoryHistory } from 'vue-router';
import { http } from '@/api';
import App from '@/App.vue';
import { createShopRouter } from '@/router';
import { products } from './products';

async function openShop() {
  vi.spyOn(http, 'get').mockResolvedValue({ data: products });
  const router = createShopRouter(createMemoryHistory());
  const wrapper = mount(App, { global: { plugins: [createPinia(), router] } });
  await router.isReady();
  await flushPromises();
  return { router, wrapper };
}

describe('App', () => {
  it('keeps an empty cart away from the checkout', async () => {
    const { router } = await openShop();
    await router.push('/checkout');
    expect(router.currentRoute.value.path).toBe('/');
  });

  it('takes a product to the checkout', async () => {
    const { router, wrapper } = await openShop();
    await wrapper.get('article button').trigger('click');
    expect(wrapper.get('[data-test=cart-link]').text()).toBe('Cart (1)');
    await router.push('/checkout');
    await flushPromises();
    expect(wrapper.text()).toContain('1 × Basil seeds');
  });
});
