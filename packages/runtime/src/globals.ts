// Puts back the state that a reload of modules leaves: globals, members of built-ins, and environment variables.
import { coverLocks } from './locks.js';

const { defineProperty, deleteProperty, getOwnPropertyDescriptor, getPrototypeOf, isExtensible, ownKeys } = Reflect;

const ignoredMembers = new WeakMap<object, (key: PropertyKey) => boolean>();

/** For an object that keeps its own books in some of its members. No `GlobalState` touches those. */
export function ignoringMembers<Owner extends object>(object: Owner, isIgnored: (key: PropertyKey) => boolean): Owner {
  ignoredMembers.set(object, isIgnored);
  return object;
}

/** The objects of a realm to watch, by name: the global object, and its classes and namespaces. */
export function builtInsOf(realm: object, prefix = ''): Record<string, object> {
  const { console } = realm as { console?: object };
  const objects = Object.entries({ globalThis: realm, ...(console && { console }), ...classesIn(realm) });
  return Object.fromEntries(objects.map(([name, object]) => [prefix + name, object]));
}

/** The members with a capital letter, and their prototypes. Those that are made on first use are left in peace. */
export function classesIn(owner: object, prefix = ''): Record<string, object> {
  const objects: Record<string, object> = {};
  for (const name of Object.getOwnPropertyNames(owner).filter((name) => /^[A-Z]/.test(name))) {
    const { value } = (getOwnPropertyDescriptor(owner, name) ?? {}) as { value?: { prototype?: object } };
    if (!value || Object(value) !== value) continue;
    objects[prefix + name] = value;
    if (typeof value === 'function' && (value as { prototype?: object }).prototype)
      objects[`${prefix}${name}.prototype`] = (value as { prototype: object }).prototype;
  }
  return objects;
}

interface Watched {
  name: string;
  object: object;
  members: Map<PropertyKey, PropertyDescriptor>;
  parent: object | null;
  isExtensible: boolean;
  isIgnored?(key: PropertyKey): boolean;
}

/** The state of some objects when it was made, and the way back to it. */
export class GlobalState {
  /** The name of something that the last `restore` could not put back. */
  stuck: string | undefined;
  private readonly watched: Watched[] = [];
  private readonly known = new Set<object>();
  /** What the members became that `restore` last put back, for `keep`. Older ones would hold on to their trials. */
  private readonly changes = new Map<string, () => void>();

  constructor(objects: Record<string, object>) {
    this.add(objects);
  }

  /** Watches more objects, as they are now. One that is watched already keeps its earlier state. */
  add(objects: Record<string, object>): void {
    for (const [name, object] of Object.entries(objects)) {
      if (this.known.has(object)) continue;
      this.known.add(object);
      const watched = stateOf(name, object);
      this.watched.push(watched);
      coverLocks(object, name, (key) => watched.members.set(key, getOwnPropertyDescriptor(object, key)!));
    }
  }

  /** Makes what these objects are now the state to go back to. */
  accept(objects: readonly object[]): void {
    for (const watched of this.watched)
      if (objects.includes(watched.object)) Object.assign(watched, stateOf(watched.name, watched.object));
  }

  /** @deprecated Dependencies are evaluated anew, and set their globals again. Redoes these members' last change for good. */
  keep(names: readonly string[]): void {
    for (const name of names) this.changes.get(name)?.();
  }

  /** @deprecated It has nothing left to do. */
  startOver(): void {}

  /** Returns the names of the members that had changed. It uses few built-ins, since any may be broken by now. */
  restore(): string[] {
    const changes: { watched: Watched; key: PropertyKey; now: PropertyDescriptor | undefined }[] = [];
    this.stuck = undefined;
    for (let w = 0; w < this.watched.length; w++) {
      const watched = this.watched[w]!;
      const { object, members } = watched;
      const undo = (key: PropertyKey, now: PropertyDescriptor | undefined): void => {
        if (watched.isIgnored?.(key)) return;
        changes[changes.length] = { watched, key, now };
        if (!put(object, key, members.get(key))) this.stuck ??= `${watched.name}.${String(key)}`;
      };
      const keys = ownKeys(object);
      let present = 0;
      for (let k = 0; k < keys.length; k++) {
        const key = keys[k]!;
        const before = members.get(key);
        if (before) present++;
        if (before && holds(object, key, before)) continue;
        const now = getOwnPropertyDescriptor(object, key);
        if (!before || !now || !isSame(before, now)) undo(key, now);
      }
      if (present < members.size) {
        members.forEach((_, key) => getOwnPropertyDescriptor(object, key) ?? undo(key, undefined));
      }
      const isAsBefore = getPrototypeOf(object) === watched.parent || Reflect.setPrototypeOf(object, watched.parent);
      if (!isAsBefore || isExtensible(object) !== watched.isExtensible) this.stuck ??= watched.name;
    }
    if (changes.length > 0) this.changes.clear();
    return changes.map(({ watched: { name: owner, object, members }, key, now }) => {
      const name = `${owner}.${String(key)}`;
      this.changes.set(name, () => void (put(object, key, now) && (now ? members.set(key, now) : members.delete(key))));
      return name;
    });
  }
}

function stateOf(name: string, object: object): Watched {
  return {
    name,
    object,
    members: new Map(ownKeys(object).map((key) => [key, getOwnPropertyDescriptor(object, key)!])),
    parent: getPrototypeOf(object),
    isExtensible: isExtensible(object),
    isIgnored: ignoredMembers.get(object),
  };
}

/** Reading a value is far quicker than reading its descriptor. */
function holds(object: object, key: PropertyKey, { value }: PropertyDescriptor): boolean {
  try {
    return value !== undefined && (object as Record<PropertyKey, unknown>)[key] === value;
  } catch {
    return false;
  }
}

function isSame(a: PropertyDescriptor, b: PropertyDescriptor): boolean {
  return (a.value === b.value || (a.value !== a.value && b.value !== b.value)) && a.get === b.get && a.set === b.set;
}

function put(object: object, key: PropertyKey, descriptor: PropertyDescriptor | undefined): boolean {
  try {
    if (!descriptor) return deleteProperty(object, key);
    return defineProperty(object, key, { __proto__: null, ...descriptor } as PropertyDescriptor);
  } catch {
    return false;
  }
}
