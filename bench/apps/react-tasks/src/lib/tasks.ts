import { differenceInCalendarDays, format, parseISO } from 'date-fns';
import type { Task } from '../api/tasks';

const RANK = { high: 0, normal: 1, low: 2 };

export function visibleTasks(tasks: Task[], filter: string) {
  return tasks
    .filter((task) => filter === 'all' || task.done === (filter === 'done'))
    .sort((a, b) => Number(a.done) - Number(b.done) || RANK[a.priority] - RANK[b.priority]);
}

export function dueLabel(due: string, today = new Date()) {
  const days = differenceInCalendarDays(parseISO(due), today);
  if (days < 0) return `${-days} ${days === -1 ? 'day' : 'days'} overdue`;
  if (days === 0) return 'Due today';
  return `Due ${format(parseISO(due), days < 7 ? 'EEEE' : 'd MMM')}`;
}
