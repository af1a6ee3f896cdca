import { computed, ref, watch, type Ref } from 'vue';

export function usePagination<T>(items: Ref<T[]>, size: number) {
  const page = ref(1);
  const pages = computed(() => Math.max(1, Math.ceil(items.value.length / size)));
  const visible = computed(() => items.value.slice((page.value - 1) * size, page.value * size));

  function next() {
    if (page.value < pages.value) page.value++;
  }

  function previous() {
    if (page.value > 1) page.value--;
  }

  watch(items, () => (page.value = 1));
  return { page, pages, visible, next, previous };
}
