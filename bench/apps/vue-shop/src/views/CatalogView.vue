<script setup lang="ts">
import { storeToRefs } from 'pinia';
import { onMounted } from 'vue';
import ProductCard from '@/components/ProductCard.vue';
import { usePagination } from '@/composables/usePagination';
import { useCartStore } from '@/stores/cart';
import { useCatalogStore } from '@/stores/catalog';

const cart = useCartStore();
const catalog = useCatalogStore();
const { page, pages, visible, next, previous } = usePagination(storeToRefs(catalog).matching, 3);

onMounted(() => catalog.load());
</script>

<template>
  <input v-model="catalog.search" type="search" />
  <select v-model="catalog.category" data-test="category">
    <option value="">Everything</option>
    <option v-for="category in catalog.categories" :key="category">{{ category }}</option>
  </select>
  <select v-model="catalog.sortBy" data-test="sort">
    <option>name</option>
    <option>price</option>
  </select>
  <p v-if="catalog.loading">Loading…</p>
  <p v-else-if="catalog.error" role="alert">{{ catalog.error }}</p>
  <ProductCard v-for="product in visible" :key="product.id" :product="product" @add="cart.add" />
  <footer>
    <button data-test="previous" @click="previous">Previous</button>
    Page {{ page }} of {{ pages }}
    <button data-test="next" @click="next">Next</button>
  </footer>
</template>
