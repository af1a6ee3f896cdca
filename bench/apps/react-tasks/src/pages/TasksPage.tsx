import { useState } from 'react';
import { useSearchParams } from 'react-router';
import { useTasks } from '../api/tasks';
import { TaskForm } from '../components/TaskForm';
import { TaskItem } from '../components/TaskItem';
import { useDebounced } from '../hooks/useDebounced';
import { visibleTasks } from '../lib/tasks';

const FILTERS = ['all', 'open', 'done'];

export function TasksPage() {
  const [params, setParams] = useSearchParams();
  const [search, setSearch] = useState('');
  const filter = params.get('show') ?? 'all';
  const { data = [], isPending, error, refetch } = useTasks(useDebounced(search.trim()));
  const tasks = visibleTasks(data, filter);
  const open = data.filter((task) => !task.done).length;

  return (
    <main>
      <h1>Tasks</h1>
      <TaskForm />
      <input type="search" aria-label="Search" value={search} onChange={(event) => setSearch(event.target.value)} />
      {FILTERS.map((name) => (
        <button key={name} aria-pressed={name === filter} onClick={() => setParams({ show: name })}>
          {name}
        </button>
      ))}
      {isPending && <p role="status">Loading…</p>}
      {error && (
        <p role="alert">
          {error.message} <button onClick={() => refetch()}>Retry</button>
        </p>
      )}
      {!isPending && !error && tasks.length === 0 && <p>Nothing to do</p>}
      <ul>
        {tasks.map((task) => (
          <TaskItem key={task.id} task={task} />
        ))}
      </ul>
      <footer>
        {open} {open === 1 ? 'task' : 'tasks'} left
      </footer>
    </main>
  );
}
