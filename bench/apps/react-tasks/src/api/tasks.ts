import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import { request } from './client';

export interface Task {
  id: number;
  title: string;
  priority: 'low' | 'normal' | 'high';
  done: boolean;
  due?: string;
}
export type NewTask = Omit<Task, 'id' | 'done'>;

export function useTasks(search: string) {
  return useQuery({
    queryKey: ['tasks', search],
    queryFn: () => request<Task[]>('GET', search ? `/tasks?q=${encodeURIComponent(search)}` : '/tasks'),
  });
}

function useTaskMutation<T>(mutationFn: (value: T) => Promise<unknown>) {
  const client = useQueryClient();
  return useMutation({ mutationFn, onSuccess: () => client.invalidateQueries({ queryKey: ['tasks'] }) });
}

export const useCreateTask = () => useTaskMutation((task: NewTask) => request('POST', '/tasks', task));
export const useToggleTask = () =>
  useTaskMutation((task: Task) => request('PATCH', `/tasks/${task.id}`, { done: !task.done }));
export const useDeleteTask = () => useTaskMutation((task: Task) => request('DELETE', `/tasks/${task.id}`));
