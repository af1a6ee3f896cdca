// Puts a jsdom or happy-dom window back as it was first, which takes far less time than making a new one.
import { ignoringMembers } from './globals.js';
import { type AnyFunction, intercept } from './intercept.js';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- two DOM libraries, neither of them a dependency
type Dom = any;

interface Listener {
  target: Dom;
  type: string;
  callback: unknown;
  options: unknown;
}

interface NodeState {
  node: Dom;
  data: string | null;
  attributes: [name: string, value: string][] | undefined;
  children: Dom[];
}

export class DomState {
  /** Objects whose own members must be put back too, by name: for a `GlobalState` that is made after this. */
  readonly objects: Record<string, object> = {};

  private readonly document: Dom;
  private readonly nodes: NodeState[] = [];
  private readonly handlers: [target: Dom, name: string, value: unknown][] = [];
  private readonly href: string;
  private readonly own: Record<string, AnyFunction | undefined> = {};
  private readonly observers = new Set<Dom>();
  private readonly lastIds = { timer: 0, frame: 0 };
  private listeners: Listener[] = [];
  /** Jest's environment counts the calls that add and remove listeners for `error`, whether they change anything or not. */
  private errorBalance = 0;
  /** What `reset` could not put back, if anything. */
  leftover: string | undefined;

  constructor(
    private readonly window: Dom,
    _unused?: () => string | undefined,
  ) {
    const document = (this.document = window.document);
    this.href = window.location.href;
    this.remember(document);
    const lasting = { document, html: document.documentElement, head: document.head, body: document.body };
    for (const [name, object] of Object.entries({ ...lasting, navigator: window.navigator })) {
      // happy-dom keeps its books under symbols. With those put back, it would answer queries from an earlier trial's cache.
      if (object) this.objects[name] = ignoringMembers(object, (key) => typeof key === 'symbol');
    }
    for (const name of ['URL', 'console', 'crypto', 'performance', 'screen'])
      if (window[name]) this.objects[name] ??= window[name];
    for (const name of Object.getOwnPropertyNames(window).filter((name) => /^[A-Z]/.test(name))) {
      // happy-dom gives each window subclasses of its own.
      for (let it = window[name]?.prototype; it && Object.getPrototypeOf(it); it = Object.getPrototypeOf(it))
        this.objects[it === window[name].prototype ? `${name}.prototype` : `${it.constructor?.name}'s prototype`] = it;
    }
    for (const target of [window, document, document.body]) {
      for (const name in target) if (name.startsWith('on')) this.handlers.push([target, name, target[name]]);
    }
    for (const name of ['setTimeout', 'clearTimeout', 'requestAnimationFrame', 'cancelAnimationFrame']) {
      this.own[name] = window[name]?.bind(window);
    }
    this.trackListeners(new Set([window, ...this.nodes.map(({ node }) => node)]));
    intercept(window.MutationObserver?.prototype ?? {}, 'observe', (original, observer, args) => {
      this.observers.add(observer);
      return Reflect.apply(original, observer, args);
    });
    intercept(Object.getPrototypeOf(window.customElements ?? this.own), 'define', (original, self, args) => {
      this.leftover = `the custom element <${String(args[0])}>`;
      return Reflect.apply(original, self, args);
    });
  }

  /** @deprecated No module that a trial loads outlives it, so there are no listeners to add again. */
  recordListeners(): () => (() => void) | undefined {
    return () => undefined;
  }

  /** @deprecated As for `recordListeners`. */
  listenerSources(): string[] {
    return [];
  }

  /** @deprecated No scheduler outlives a trial, so none waits for its timers. */
  flushTimers(): boolean {
    return false;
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
    if (steps.filter((step) => !attempt(step)).length > 0) this.leftover ??= 'a page that cannot be put back';
    // A page with an opaque origin has no storage.
    attempt(() => [window.localStorage, window.sessionStorage].forEach((storage) => storage?.clear()));
    return this.leftover === undefined;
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
            if (adds) this.listeners.push({ target, type, callback, options });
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
