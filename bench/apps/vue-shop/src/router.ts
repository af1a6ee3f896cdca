import { createRouter, type RouterHistory } from 'vue-router';
import { useCartStore } from '@/stores/cart';
import CatalogView from '@/views/CatalogView.vue';

export function createShopRouter(history: RouterHistory) {
  const router = createRouter({
    history,
    routes: [
      { path: '/', name: 'catalog', component: CatalogView },
      { path: '/checkout', component: () => import('@/views/CheckoutView.vue'), meta: { needsItems: true } },
    ],
  });
  router.beforeEach((to) => {
    if (to.meta.needsItems && useCartStore().count === 0) return { name: 'catalog' };
  });
  return router;
}
