// Puts a jsdom or happy-dom window back as it was first. The window, its document and the first nodes stay the same
// objects, since libraries that remain loaded hold on to them.
import { type AnyFunction, intercept } from './intercept.js';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- two DOM libraries, neither of them a dependency
type Dom = any;

interface Listener {
  target: Dom;
  type: string;
  callback: unknown;
  options: unknown;
  source?: string;
}

interface NodeState {
  node: Dom;
  data: string | null;
  attributes: [name: string, value: string][] | undefined;
  children: Dom[];
}

/** Interfaces whose prototypes tests commonly patch, mostly to fill in what the library lacks. */
const PATCHED =
  'Document Element EventTarget HTMLCanvasElement HTMLElement HTMLInputElement HTMLMediaElement Node Range Storage';
const MOST_FLUSHED_TIMERS = 50;

export class DomState {
  /** Objects whose own members must be put back too, by name: for a `GlobalState` that is made after this. */
  readonly objects: Record<string, object> = {};

  private readonly document: Dom;
  private readonly nodes: NodeState[] = [];
  private readonly handlers: [target: Dom, name: string, value: unknown][] = [];
  private readonly href: string;
  private readonly own: Record<string, AnyFunction | undefined> = {};
  private readonly observers = new Set<Dom>();
  private readonly promptTimers = new Map<unknown, () => void>();
  private readonly lastIds = { timer: 0, frame: 0 };
  private listeners: Listener[] = [];
  /** Jest's environment counts the calls that add and remove listeners for `error`, whether they change anything or not. */
  private errorBalance = 0;
  private definedElements = false;

  /** `sourceNow` names the module that is being evaluated, if any. */
  constructor(
    private readonly window: Dom,
    private readonly sourceNow?: () => string | undefined,
  ) {
    const document = (this.document = window.document);
    this.href = window.location.href;
    this.remember(document);
    const lasting = { document, html: document.documentElement, head: document.head, body: document.body };
    for (const [name, object] of Object.entries({ ...lasting, navigator: window.navigator, URL: window.URL })) {
      if (object) this.objects[name] = object;
    }
    for (const name of PATCHED.split(' ')) if (window[name]) this.objects[`${name}.prototype`] = window[name].prototype;
    for (const target of [window, document, document.body]) {
      for (const name in target) if (name.startsWith('on')) this.handlers.push([target, name, target[name]]);
    }
    for (const name of ['setTimeout', 'clearTimeout', 'requestAnimationFrame', 'cancelAnimationFrame']) {
      this.own[name] = window[name]?.bind(window);
    }
    this.trackListeners(new Set([window, ...this.nodes.map(({ node }) => node)]));
    this.trackTimers();
    intercept(window.MutationObserver?.prototype ?? {}, 'observe', (original, observer, args) => {
      this.observers.add(observer);
      return Reflect.apply(original, observer, args);
    });
    intercept(Object.getPrototypeOf(window.customElements ?? this.own), 'define', (original, self, args) => {
      this.definedElements = true;
      return Reflect.apply(original, self, args);
    });
  }

  /** Call before a module that stays loaded is evaluated, and the result after: that gives a way to add its listeners again. */
  recordListeners(): () => (() => void) | undefined {
    const before = new Set(this.listeners);
    return () => {
      const added = this.listeners.filter((listener) => !before.has(listener));
      if (added.length === 0) return undefined;
      return () =>
        added.forEach(({ target, type, callback, options }) => target.addEventListener(type, callback, options));
    };
  }

  /** The modules that added a listener as they loaded, which `reset` is going to remove. */
  listenerSources(): string[] {
    return this.listeners.flatMap(({ source }) => source ?? []);
  }

  /** Cancels the window's timers, as closing it does. */
  stopTimers(): void {
    const cancelUpTo = (kind: 'timer' | 'frame', start?: AnyFunction, cancel?: AnyFunction): void => {
      const newest: unknown = start?.(() => undefined);
      cancel?.(newest);
      // jsdom numbers them. Its frames would never run again if their Node timer were cleared behind its back.
      if (typeof newest === 'number') while (this.lastIds[kind] < newest) cancel?.(++this.lastIds[kind]);
    };
    cancelUpTo('timer', this.own.setTimeout, this.own.clearTimeout);
    cancelUpTo('frame', this.own.requestAnimationFrame, this.own.cancelAnimationFrame);
  }

  /**
   * Call after the trial, with the mutant off. Runs the timers without a delay that never got their turn: a scheduler
   * that stays loaded, such as React's, would wait for its own for ever. Returns whether there were any.
   */
  flushTimers(): boolean {
    let count = 0;
    for (const [id, run] of this.promptTimers) {
      if (++count > MOST_FLUSHED_TIMERS) break;
      this.own.clearTimeout?.(id);
      attempt(run);
    }
    this.promptTimers.clear();
    return count > 0;
  }

  /** Call with the window's members put back. Returns false if only a new window can be as this one was. */
  reset(): boolean {
    const { window, document } = this;
    const steps = [
      () => this.removeListeners(),
      () => document.activeElement?.blur?.(),
      () => document.getSelection?.()?.removeAllRanges(),
      () => this.nodes.forEach(restoreNode),
      () => this.resetLocation(),
      () => this.clearCookies(),
      () => this.stopTimers(),
    ];
    const succeeded = steps.filter((step) => !attempt(step)).length === 0;
    // A page with an opaque origin has no storage.
    attempt(() => [window.localStorage, window.sessionStorage].forEach((storage) => storage?.clear()));
    this.promptTimers.clear();
    return succeeded && !this.definedElements;
  }

  private remember(node: Dom): void {
    const children = [...node.childNodes];
    const attributes = node.attributes && [...node.attributes].map(({ name, value }: Dom) => [name, value]);
    this.nodes.push({ node, data: node.nodeValue, attributes, children });
    for (const child of children) this.remember(child);
  }

  private trackListeners(lasting: Set<unknown>): void {
    const { window, document } = this;
    const captures = (options: Dom): boolean => Boolean(typeof options === 'object' ? options?.capture : options);
    let depth = 0;
    for (const name of ['addEventListener', 'removeEventListener']) {
      for (const owner of new Set([ownerOf(window, name), ownerOf(document, name)])) {
        intercept(owner, name, (original, self, args) => {
          const [target, [type, callback, options]] = [self ?? window, args as [string, unknown, unknown]];
          if (depth === 0 && lasting.has(target)) {
            const adds = name === 'addEventListener';
            if (target === window && type === 'error') this.errorBalance += adds ? 1 : -1;
            const isSame = (other: Listener): boolean =>
              other.callback === callback &&
              other.type === type &&
              other.target === target &&
              captures(other.options) === captures(options);
            if (adds) this.listeners.push({ target, type, callback, options, source: this.sourceNow?.() });
            else this.listeners = this.listeners.filter((other) => !isSame(other));
          }
          depth++;
          try {
            return Reflect.apply(original, self, args);
          } finally {
            depth--;
          }
        });
      }
    }
  }

  private trackTimers(): void {
    intercept(this.window, 'setTimeout', (original, self, [callback, delay, ...args]) => {
      if (typeof callback !== 'function' || Number(delay) > 1) return original.call(self, callback, delay, ...args);
      const run = (): void => {
        this.promptTimers.delete(id);
        callback.apply(this.window, args);
      };
      const id: unknown = original.call(self, run, delay);
      this.promptTimers.set(id, run);
      return id;
    });
    intercept(this.window, 'clearTimeout', (original, self, args) => {
      this.promptTimers.delete(args[0]);
      return Reflect.apply(original, self, args);
    });
  }

  private removeListeners(): void {
    for (const observer of this.observers) observer.disconnect();
    this.observers.clear();
    for (const { target, type, callback, options } of this.listeners.splice(0)) {
      target.removeEventListener(type, callback, options);
    }
    const nothing = (): void => undefined;
    for (let n = this.errorBalance; n > 0; n--) this.window.removeEventListener('error', nothing);
    for (let n = this.errorBalance; n < 0; n++) this.window.addEventListener('error', nothing);
    this.listeners = [];
    for (const [target, name, value] of this.handlers) if (target[name] !== value) target[name] = value;
  }

  private resetLocation(): void {
    const { history, location, happyDOM, _sessionHistory: session } = this.window;
    if (session?._entries?.length > 1) {
      session.clearHistoryTraversalTasks?.();
      session._entries.length = 1;
      session._currentIndex = 0;
    }
    if (location.href !== this.href) happyDOM?.setURL?.(this.href);
    if (location.href !== this.href || history.state != null) history.replaceState(null, '', this.href);
  }

  private clearCookies(): void {
    const { document, window } = this;
    // Only the jar shows cookies that were set for another path.
    const jar = Object.getOwnPropertySymbols(document).find((key) => document[key]?._cookieJar);
    if (jar) return document[jar]._cookieJar.removeAllCookiesSync();
    for (const cookie of document.cookie.split(';').filter(Boolean)) {
      for (const scope of ['', '; path=/', `; path=/; domain=${window.location.hostname}`]) {
        document.cookie = `${cookie.split('=')[0].trim()}=; expires=Thu, 01 Jan 1970 00:00:01 GMT${scope}`;
      }
    }
  }
}

function restoreNode({ node, data, attributes, children }: NodeState): void {
  if (node.nodeValue !== data) node.nodeValue = data;
  if (attributes) {
    for (const name of node.getAttributeNames())
      if (!attributes.some(([kept]) => kept === name)) node.removeAttribute(name);
    for (const [name, value] of attributes) if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  }
  const now = [...node.childNodes];
  if (now.length === children.length && now.every((child, index) => child === children[index])) return;
  for (const child of now) node.removeChild(child);
  for (const child of children) node.appendChild(child);
}

function ownerOf(object: object, name: string): object {
  const parent = Object.getPrototypeOf(object) as object | null;
  return Object.hasOwn(object, name) || !parent ? object : ownerOf(parent, name);
}

function attempt(step: () => unknown): boolean {
  try {
    step();
    return true;
  } catch {
    return false;
  }
}
