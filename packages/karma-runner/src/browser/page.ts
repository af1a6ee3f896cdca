// Stands in for Karma's own client, in the page that stays open: it asks for orders, and runs each in a new frame.
import { clearStorage } from '@faultline/runtime/site-storage';
import { FrameTrial } from './frame-trial.js';
import type { Account, Order } from './protocol.js';

const channel = new URL(`next${location.search}`, import.meta.url);

async function run(order: Order): Promise<Account> {
  const trial = new FrameTrial(order);
  // Karma's script in the frame reports to this.
  Object.assign(window, { karma: trial });
  const close = order.useWindow ? openWindow() : openFrame();
  const account = await trial.ended;
  close();
  return account;
}

function openFrame(): () => void {
  const placeholder = document.querySelector('iframe')!;
  const frame = Object.assign(placeholder.cloneNode() as HTMLIFrameElement, { src: 'context.html' });
  placeholder.before(frame);
  return () => frame.remove();
}

function openWindow(): () => void {
  const opened = window.open('context.html')!;
  return () => Object.assign(opened, { onbeforeunload: null }).close();
}

let account: Account | undefined;
for (;;) {
  const [response] = await Promise.all([
    fetch(channel, { method: 'POST', body: JSON.stringify(account ?? null) }),
    account && clearStorage(new URL('clear', import.meta.url)),
  ]);
  account = await run((await response.json()) as Order);
}
