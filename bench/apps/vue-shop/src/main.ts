import { createPinia } from 'pinia';
import { createApp } from 'vue';
import { createWebHistory } from 'vue-router';
import App from './App.vue';
import { createShopRouter } from './router';

createApp(App).use(createPinia()).use(createShopRouter(createWebHistory())).mount('#app');
