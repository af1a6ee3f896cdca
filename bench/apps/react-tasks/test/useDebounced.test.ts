import { act, renderHook } from '@testing-library/react';
import { useDebounced } from '../src/hooks/useDebounced';

beforeEach(() => {
  vi.useFakeTimers();
});
afterEach(() => {
  vi.useRealTimers();
});

it('follows the value after the delay', () => {
  const { result, rerender } = renderHook((value) => useDebounced(value, 500), { initialProps: 'a' });
  rerender('b');
  expect(result.current).toBe('a');
  act(() => vi.advanceTimersByTime(500));
  expect(result.current).toBe('b');
});
