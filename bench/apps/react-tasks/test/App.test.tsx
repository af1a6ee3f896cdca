import { screen } from '@testing-library/react';
import { TOKEN_KEY } from '../src/api/client';
import { App } from '../src/App';
import { renderWithProviders } from './render';

async function signIn(password: string) {
  const user = renderWithProviders(<App />, '/login');
  await user.type(screen.getByLabelText('Email'), 'me@example.com');
  await user.type(screen.getByLabelText('Password'), password);
  await user.click(screen.getByRole('button', { name: 'Sign in' }));
}

it('sends a visitor to the login page', async () => {
  renderWithProviders(<App />);
  expect(await screen.findByRole('heading', { name: 'Sign in' })).toBeInTheDocument();
  expect(screen.getByRole('button', { name: 'Sign in' })).toBeDisabled();
});

it('shows the tasks after signing in', async () => {
  await signIn('open sesame');
  expect(await screen.findByText('Pay the rent')).toBeInTheDocument();
});

it('reports a wrong password', async () => {
  await signIn('guess');
  expect(await screen.findByRole('alert')).toHaveTextContent('Wrong email or password');
});

it('signs out', async () => {
  localStorage.setItem(TOKEN_KEY, 'test-token');
  const user = renderWithProviders(<App />);
  await screen.findByText('Pay the rent');
  await user.click(screen.getByRole('button', { name: 'Sign out' }));
  expect(await screen.findByRole('heading', { name: 'Sign in' })).toBeInTheDocument();
});
