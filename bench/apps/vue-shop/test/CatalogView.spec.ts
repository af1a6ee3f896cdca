import { flushPromises, mount } from '@vue/test-utils';
import { createPinia } from 'pinia';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { fetchProducts } from '@/api';
import CatalogView from '@/views/CatalogView.vue';
import { products } from './products';

vi.mock('@/api');

async function mountView() {
  const wrapper = mount(CatalogView, { global: { plugins: [createPinia()] } });
  await flushPromises();
  return { wrapper, names: () => wrapper.findAll('h2').map((heading) => heading.text()) };
}

describe('CatalogView', () => {
  beforeEach(() => {
    vi.mocked(fetchProducts).mockResolvedValue(products);
  });

  it('shows the first page by name', async () => {
    const { wrapper, names } = await mountView();
    expect(names()).toEqual(['Basil seeds', 'Fern', 'Shears']);
    expect(wrapper.text()).toContain('Page 1 of 2');
  });

  it('turns the page', async () => {
    const { wrapper, names } = await mountView();
    await wrapper.get('[data-test=next]').trigger('click');
    expect(names()).toEqual(['Trowel']);
  });

  it('searches', async () => {
    const { wrapper, names } = await mountView();
    await wrapper.get('input').setValue('fern');
    expect(names()).toEqual(['Fern']);
  });

  it('filters by category and sorts by price', async () => {
    const { wrapper, names } = await mountView();
    await wrapper.get('[data-test=category]').setValue('tools');
    await wrapper.get('[data-test=sort]').setValue('price');
    expect(names()).toEqual(['Trowel', 'Shears']);
  });

  it('reports a failure to load', async () => {
    vi.mocked(fetchProducts).mockRejectedValue(new Error('offline'));
    const { wrapper } = await mountView();
    expect(wrapper.find('[role=alert]').exists()).toBe(true);
  });
});
