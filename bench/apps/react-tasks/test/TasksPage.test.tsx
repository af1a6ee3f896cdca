import { screen, waitFor, waitForElementToBeRemoved } from '@testing-library/react';
import { http, HttpResponse } from 'msw';
import { TasksPage } from '../src/pages/TasksPage';
import { renderWithProviders } from './render';
import { db, server } from './server';

async function openPage() {
  const user = renderWithProviders(<TasksPage />);
  await waitForElementToBeRemoved(() => screen.queryByText('Loading…'));
  return user;
}

it('lists the tasks', async () => {
  await openPage();
  expect(screen.getAllByRole('listitem')).toHaveLength(3);
  expect(screen.getByText('2 tasks left')).toBeInTheDocument();
  expect(screen.getByText(/overdue/)).toBeInTheDocument();
});

it('shows an empty state', async () => {
  db.tasks = [];
  await openPage();
  expect(screen.getByText('Nothing to do')).toBeInTheDocument();
});

it('shows a server error', async () => {
  server.use(http.get('/api/tasks', () => HttpResponse.json({ message: 'Down for maintenance' }, { status: 503 })));
  await openPage();
  expect(screen.getByRole('alert')).toHaveTextContent('Down for maintenance');
});

it('filters finished tasks', async () => {
  const user = await openPage();
  await user.click(screen.getByRole('button', { name: 'done' }));
  expect(await screen.findByRole('listitem')).toHaveTextContent('Book the dentist');
});

it('searches', async () => {
  const user = await openPage();
  await user.type(screen.getByRole('searchbox'), 'rent');
  await waitFor(() => expect(screen.getAllByRole('listitem')).toHaveLength(1));
});

it('completes a task', async () => {
  const user = await openPage();
  await user.click(screen.getByRole('checkbox', { name: 'Pay the rent' }));
  expect(await screen.findByText('1 task left')).toBeInTheDocument();
});

it('deletes a task after asking', async () => {
  const user = await openPage();
  await user.click(screen.getByRole('button', { name: 'Delete Water the plants' }));
  await user.click(screen.getByRole('button', { name: 'Yes, delete' }));
  await waitFor(() => expect(screen.queryByText('Water the plants')).not.toBeInTheDocument());
});
