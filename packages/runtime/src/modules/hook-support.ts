// What module hooks need that run both ways: at once in the main thread, or with promises in a thread of their own.
import Module, { type LoadFnOutput } from 'node:module';
import { isPromise } from 'node:util/types';

export type Eventually<T> = T | Promise<T>;

/** Node's own, from before anything steps in front of them. `registerHooks` came with Node 22.15. */
export const { register, registerHooks } = Module as Pick<typeof Module, 'register'> & {
  registerHooks?(hooks: object): { deregister(): void };
};

export function then<T, U>(value: Eventually<T>, use: (value: T) => U): Eventually<U> {
  return isPromise(value) ? (value as Promise<T>).then(use) : use(value as T);
}

export function textOf(source: LoadFnOutput['source']): string {
  return typeof source === 'string' ? source : new TextDecoder().decode(source as Uint8Array);
}
