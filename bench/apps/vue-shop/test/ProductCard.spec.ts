import { mount } from '@vue/test-utils';
import { describe, expect, it } from 'vitest';
import ProductCard from '@/components/ProductCard.vue';
import { fern, shears, trowel } from './products';

describe('ProductCard', () => {
  it('renders a product on sale', () => {
    expect(mount(ProductCard, { props: { product: shears } }).html()).toMatchSnapshot();
  });

  it('emits add', async () => {
    const wrapper = mount(ProductCard, { props: { product: trowel } });
    await wrapper.get('button').trigger('click');
    expect(wrapper.emitted('add')).toEqual([[trowel]]);
  });

  it('cannot add what is sold out', () => {
    const wrapper = mount(ProductCard, { props: { product: fern } });
    expect(wrapper.get('button').element.disabled).toBe(true);
  });
});
