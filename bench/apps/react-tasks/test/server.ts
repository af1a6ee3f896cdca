import { http, HttpResponse } from 'msw';
import { setupServer } from 'msw/node';
import type { NewTask, Task } from '../src/api/tasks';

export const db = { tasks: [] as Task[] };

export function seed() {
  db.tasks = [
    { id: 1, title: 'Water the plants', priority: 'low', done: false },
    { id: 2, title: 'Pay the rent', priority: 'high', done: false, due: '2020-01-01' },
    { id: 3, title: 'Book the dentist', priority: 'normal', done: true },
  ];
}

export const server = setupServer(
  http.post<never, { password: string }>('/api/login', async ({ request }) =>
    (await request.json()).password === 'open sesame'
      ? HttpResponse.json({ token: 'test-token' })
      : HttpResponse.json({ message: 'Unauthorized' }, { status: 401 }),
  ),
  http.get('/api/tasks', ({ request }) => {
    const search = new URL(request.url).searchParams.get('q') ?? '';
    return HttpResponse.json(db.tasks.filter((task) => task.title.includes(search)));
  }),
  http.post<never, NewTask>('/api/tasks', async ({ request }) => {
    db.tasks.push({ ...(await request.json()), id: 100 + db.tasks.length, done: false });
    return HttpResponse.json(db.tasks.at(-1), { status: 201 });
  }),
  http.patch('/api/tasks/:id', async ({ params, request }) => {
    const task = db.tasks.find(({ id }) => id === Number(params.id))!;
    return HttpResponse.json(Object.assign(task, await request.json()));
  }),
  http.delete('/api/tasks/:id', ({ params }) => {
    db.tasks = db.tasks.filter(({ id }) => id !== Number(params.id));
    return new HttpResponse(null, { status: 204 });
  }),
);
