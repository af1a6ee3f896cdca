import type { Address } from '@/api';

export function validateAddress({ name, email, postcode }: Address) {
  const errors: Partial<Address> = {};
  if (name.trim().length < 2) errors.name = 'Enter your name';
  if (!/^\S+@\S+\.\w+$/.test(email)) errors.email = 'Enter a valid email';
  if (!/^[A-Z]{1,2}\d{1,2} ?\d[A-Z]{2}$/.test(postcode.toUpperCase())) errors.postcode = 'Enter a valid postcode';
  return errors;
}
