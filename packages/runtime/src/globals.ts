// Puts back the state that a reload of modules leaves: globals, members of built-ins, and environment variables.

const { defineProperty, deleteProperty, getOwnPropertyDescriptor, ownKeys } = Reflect;

/** Objects that code extends or tests stub. For those marked true, the prototype is watched too. */
const BUILT_INS: Record<string, boolean> = {
  Array: true,
  Boolean: true,
  Buffer: true,
  Date: true,
  Error: true,
  Function: true,
  Intl: false,
  JSON: false,
  Map: true,
  Math: false,
  Number: true,
  Object: true,
  Promise: true,
  Reflect: false,
  RegExp: true,
  Set: true,
  String: true,
  Symbol: false,
  URL: true,
  console: false,
};

/** The objects of a realm to watch, by name. */
export function builtInsOf(realm: object, prefix = ''): Record<string, object> {
  const objects: Record<string, object> = { [`${prefix}globalThis`]: realm };
  for (const [name, withPrototype] of Object.entries(BUILT_INS)) {
    const object = (realm as Record<string, { prototype: object } | undefined>)[name];
    if (object) objects[prefix + name] = object;
    if (object && withPrototype) objects[`${prefix}${name}.prototype`] = object.prototype;
  }
  return objects;
}

interface Watched {
  name: string;
  object: object;
  members: Map<PropertyKey, PropertyDescriptor>;
}

/** The state of some objects when it was made, and the way back to it. */
export class GlobalState {
  private readonly watched: Watched[];
  /** What each changed member first became, in case it turns out to be one to keep. */
  private readonly firstChanges = new Map<string, (() => void) | undefined>();
  private readonly changed = new Set<string>();

  constructor(objects: Record<string, object>) {
    this.watched = Object.entries(objects).map(([name, object]) => ({
      name,
      object,
      members: new Map(ownKeys(object).map((key) => [key, getOwnPropertyDescriptor(object, key)!])),
    }));
  }

  /** Makes these members' first change part of the state. A dependency made it, and is not loaded a second time. */
  keep(names: readonly string[]): void {
    for (const name of names) {
      const redo = this.firstChanges.get(name);
      if (!redo) continue;
      redo();
      this.firstChanges.set(name, undefined);
    }
  }

  /** Lets the next change of each member count as its first. */
  startOver(): void {
    this.changed.clear();
  }

  /** Returns the names of the members that had changed. It uses few built-ins, since any may be broken by now. */
  restore(): string[] {
    const changes: { watched: Watched; key: PropertyKey; now: PropertyDescriptor | undefined }[] = [];
    for (let w = 0; w < this.watched.length; w++) {
      const watched = this.watched[w]!;
      const { object, members } = watched;
      const undo = (key: PropertyKey, now: PropertyDescriptor | undefined): void => {
        changes[changes.length] = { watched, key, now };
        put(object, key, members.get(key));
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
    }
    return changes.map(({ watched: { name: owner, object, members }, key, now }) => {
      const name = `${owner}.${String(key)}`;
      if (!this.changed.has(name)) {
        this.changed.add(name);
        this.firstChanges.set(name, () => {
          put(object, key, now);
          if (now) members.set(key, now);
          else members.delete(key);
        });
      }
      return name;
    });
  }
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

function put(object: object, key: PropertyKey, descriptor: PropertyDescriptor | undefined): void {
  try {
    if (descriptor) defineProperty(object, key, { __proto__: null, ...descriptor } as PropertyDescriptor);
    else deleteProperty(object, key);
  } catch {
    // Frozen. If tests mind, the rehearsal or a control will fail.
  }
}
