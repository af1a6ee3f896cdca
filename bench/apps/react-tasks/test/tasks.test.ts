import { dueLabel, visibleTasks } from '../src/lib/tasks';
import { db } from './server';

describe('visibleTasks', () => {
  it('puts urgent tasks first and finished ones last', () => {
    expect(visibleTasks(db.tasks, 'all').map((task) => task.id)).toEqual([2, 1, 3]);
  });

  it('keeps only open tasks', () => {
    expect(visibleTasks(db.tasks, 'open')).toHaveLength(2);
  });
});

describe('dueLabel', () => {
  it.each([
    ['2024-03-01', '3 days overdue'],
    ['2024-03-04', 'Due today'],
    ['2024-03-06', 'Due Wednesday'],
    ['2024-04-20', 'Due 20 Apr'],
  ])('describes %s', (due, label) => {
    expect(dueLabel(due, new Date(2024, 2, 4))).toBe(label);
  });
});
