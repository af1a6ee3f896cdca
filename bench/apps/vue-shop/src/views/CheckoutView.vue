<script setup lang="ts">
import { isAxiosError } from 'axios';
import { computed, reactive, ref } from 'vue';
import { placeOrder, type Address } from '@/api';
import { useCartStore } from '@/stores/cart';
import { formatMoney } from '@/utils/money';
import { validateAddress } from '@/utils/validation';

const cart = useCartStore();
const address = reactive<Address>({ name: '', email: '', postcode: '' });
const submitted = ref(false);
const sending = ref(false);
const reference = ref<string>();
const failure = ref<string>();
const errors = computed(() => (submitted.value ? validateAddress(address) : {}));

async function submit() {
  submitted.value = true;
  if (Object.keys(errors.value).length > 0) return;
  sending.value = true;
  try {
    const items = cart.lines.map(({ product, quantity }) => ({ id: product.id, quantity }));
    reference.value = (await placeOrder({ ...address }, items)).reference;
    cart.clear();
  } catch (error) {
    failure.value =
      isAxiosError(error) && error.response?.status === 409 ? 'Some items have sold out' : 'The order failed';
  } finally {
    sending.value = false;
  }
}
</script>

<template>
  <p v-if="reference">Thank you. Your reference is {{ reference }}.</p>
  <form v-else @submit.prevent="submit">
    <p v-for="{ product, quantity } in cart.lines" :key="product.id">
      {{ quantity }} × {{ product.name }}
      <button type="button" data-test="fewer" @click="cart.setQuantity(product, quantity - 1)">One fewer</button>
    </p>
    <p data-test="total">{{ formatMoney(cart.total) }}</p>
    <label v-for="(_, field) in address" :key="field">
      {{ field }}
      <input v-model="address[field]" :name="field" />
      <span v-if="errors[field]" class="error">{{ errors[field] }}</span>
    </label>
    <p v-if="failure" role="alert">{{ failure }}</p>
    <button type="submit" :disabled="sending">Place order</button>
  </form>
</template>
