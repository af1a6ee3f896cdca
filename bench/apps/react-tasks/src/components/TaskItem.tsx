import { useState } from 'react';
import { useDeleteTask, useToggleTask, type Task } from '../api/tasks';
import { dueLabel } from '../lib/tasks';

export function TaskItem({ task }: { task: Task }) {
  const [confirming, setConfirming] = useState(false);
  const toggle = useToggleTask();
  const remove = useDeleteTask();

  return (
    <li className={task.done ? 'task done' : `task ${task.priority}`}>
      <label>
        <input type="checkbox" checked={task.done} disabled={toggle.isPending} onChange={() => toggle.mutate(task)} />
        {task.title}
      </label>
      {task.due && !task.done && <time dateTime={task.due}>{dueLabel(task.due)}</time>}
      {confirming ? (
        <span role="alertdialog">
          <button onClick={() => remove.mutate(task)}>Yes, delete</button>
          <button onClick={() => setConfirming(false)}>Keep</button>
        </span>
      ) : (
        <button aria-label={`Delete ${task.title}`} onClick={() => setConfirming(true)}>
          ×
        </button>
      )}
    </li>
  );
}
