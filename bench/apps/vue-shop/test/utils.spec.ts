import { describe, expect, it } from 'vitest';
import { currentPrice, formatMoney } from '@/utils/money';
import { validateAddress } from '@/utils/validation';
import { shears } from './products';

describe('money', () => {
  it('formats pence', () => {
    expect(formatMoney(123456)).toBe('£1,234.56');
  });

  it('takes off the sale', () => {
    expect(currentPrice(shears)).toBe(2400);
  });
});

describe('validateAddress', () => {
  const valid = { name: 'A Buyer', email: 'buyer@example.com', postcode: 'ab12 3cd' };

  it('accepts a valid address', () => {
    expect(validateAddress(valid)).toEqual({});
  });

  it.each([
    ['name', ''],
    ['email', 'buyer@example'],
    ['postcode', '12345'],
  ])('rejects a bad %s', (field, value) => {
    expect(validateAddress({ ...valid, [field]: value })).toHaveProperty(field);
  });
});
