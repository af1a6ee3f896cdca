<script setup lang="ts">
import { computed } from 'vue';
import type { Product } from '@/api';
import { currentPrice, formatMoney } from '@/utils/money';

const props = defineProps<{ product: Product }>();
const emit = defineEmits<{ add: [product: Product] }>();

const soldOut = computed(() => props.product.stock === 0);
const availability = computed(() => {
  if (soldOut.value) return 'Sold out';
  return props.product.stock <= 3 ? `Only ${props.product.stock} left` : 'In stock';
});
</script>

<template>
  <article>
    <h2>{{ product.name }}</h2>
    <del v-if="product.salePercent">{{ formatMoney(product.price) }}</del>
    <strong>{{ formatMoney(currentPrice(product)) }}</strong>
    <small>{{ availability }}</small>
    <button :disabled="soldOut" @click="emit('add', product)">Add to cart</button>
  </article>
</template>
