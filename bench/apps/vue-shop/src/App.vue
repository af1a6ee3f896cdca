<script setup lang="ts">
import { computed } from 'vue';
import { useCartStore } from '@/stores/cart';

const cart = useCartStore();
const badge = computed(() => (cart.count > 9 ? '9+' : String(cart.count)));
</script>

<template>
  <nav>
    <RouterLink to="/">Shop</RouterLink>
    <RouterLink to="/checkout" data-test="cart-link">Cart ({{ badge }})</RouterLink>
  </nav>
  <RouterView />
</template>
