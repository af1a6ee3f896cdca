import type { Product } from '@/api';

const formatter = new Intl.NumberFormat('en-GB', { style: 'currency', currency: 'GBP' });

export const formatMoney = (pence: number) => formatter.format(pence / 100);

export function currentPrice({ price, salePercent }: Product) {
  return salePercent ? Math.round(price * (1 - salePercent / 100)) : price;
}
