import { screen, waitFor } from '@testing-library/react';
import { http, HttpResponse } from 'msw';
import { TaskForm } from '../src/components/TaskForm';
import { renderWithProviders } from './render';
import { db, server } from './server';

it('creates a task and clears the form', async () => {
  const user = renderWithProviders(<TaskForm />);
  await user.type(screen.getByLabelText('Title'), 'Buy milk');
  await user.selectOptions(screen.getByLabelText('Priority'), 'high');
  await user.click(screen.getByRole('button', { name: 'Add task' }));
  await waitFor(() => expect(screen.getByLabelText('Title')).toHaveValue(''));
  expect(db.tasks.at(-1)).toMatchObject({ title: 'Buy milk', priority: 'high' });
});

it('needs a title', async () => {
  const user = renderWithProviders(<TaskForm />);
  await user.click(screen.getByRole('button', { name: 'Add task' }));
  expect(screen.getByRole('alert')).toHaveTextContent('Enter a title');
});

it('shows what the server objects to', async () => {
  server.use(http.post('/api/tasks', () => HttpResponse.json({ message: 'Too many tasks' }, { status: 422 })));
  const user = renderWithProviders(<TaskForm />);
  await user.type(screen.getByLabelText('Title'), 'One more{Enter}');
  expect(await screen.findByRole('alert')).toHaveTextContent('Too many tasks');
});
