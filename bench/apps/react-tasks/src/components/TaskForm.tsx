import { useState, type FormEvent } from 'react';
import { useCreateTask, type NewTask } from '../api/tasks';

const EMPTY: NewTask = { title: '', priority: 'normal' };
const MAX_TITLE = 80;

export function TaskForm() {
  const [draft, setDraft] = useState(EMPTY);
  const [problem, setProblem] = useState<string>();
  const create = useCreateTask();

  function submit(event: FormEvent) {
    event.preventDefault();
    const title = draft.title.trim();
    if (!title) return setProblem('Enter a title');
    if (title.length > MAX_TITLE) return setProblem(`Use at most ${MAX_TITLE} characters`);
    setProblem(undefined);
    create.mutate(
      { ...draft, title },
      { onSuccess: () => setDraft(EMPTY), onError: (error) => setProblem(error.message) },
    );
  }

  return (
    <form onSubmit={submit}>
      <input
        aria-label="Title"
        value={draft.title}
        onChange={(event) => setDraft({ ...draft, title: event.target.value })}
      />
      <select
        aria-label="Priority"
        value={draft.priority}
        onChange={(event) => setDraft({ ...draft, priority: event.target.value as NewTask['priority'] })}
      >
        <option>low</option>
        <option>normal</option>
        <option>high</option>
      </select>
      <button disabled={create.isPending}>{create.isPending ? 'Adding…' : 'Add task'}</button>
      {problem && <p role="alert">{problem}</p>}
    </form>
  );
}
