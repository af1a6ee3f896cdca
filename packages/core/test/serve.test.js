import fc from 'fast-check';
import { expect, it } from 'vitest';
import { framed, FrameReader } from '../src/commands/serve/frames.js';
import { faultline } from './command-support.js';

function framesIn(text, sizes) {
  const [reader, frames] = [new FrameReader(), []];
  for (let [rest, turn] = [Buffer.from(text), 0]; rest.length > 0; turn++) {
    const size = sizes[turn % sizes.length];
    frames.push(...reader.read(rest.subarray(0, size)));
    rest = rest.subarray(size);
  }
  return frames;
}

const sizes = fc.array(fc.integer({ min: 1, max: 80 }), { minLength: 1 });
const messages = fc.array(fc.oneof(fc.string({ unit: 'binary' }), fc.constant('Content-Length: 1\r\n\r\n')));
const asFrames = (values) => values.map((value) => ({ kind: 'message', text: JSON.stringify(value) }));

it('reads the same messages however the bytes are cut', () => {
  const property = fc.property(messages, sizes, (values, sizes) => {
    expect(framesIn(values.map(framed).join(''), sizes)).toEqual(asFrames(values));
  });
  fc.assert(property, { seed: 1 });
});

it('reports malformed input once, and reads the messages after it', () => {
  const junk = fc.constantFrom(
    '{"id":1}\n',
    'hello there\n',
    'Content-Length: -1\r\n\r\n{}',
    'A: b\r\n\r\n{}',
    `A: ${'b'.repeat(5000)}`,
  );
  const property = fc.property(junk, messages, sizes, (junk, values, sizes) => {
    const [first, ...rest] = framesIn(junk + values.map(framed).join(''), sizes);
    expect([first.kind, rest]).toEqual(['malformed', asFrames(values)]);
  });
  fc.assert(property, { seed: 1 });
});

it('knows a request of a browser before any other frame, however it is cut', () => {
  const property = fc.property(sizes, (sizes) => {
    expect(framesIn(`POST / HTTP/1.1\r\n${framed({})}`, sizes)[0]).toEqual({ kind: 'http' });
  });
  fc.assert(property, { seed: 1 });
});

it('takes other headers, any case, and a line end after a message', () => {
  const text = 'content-length: 2\r\nContent-Type: application/json\r\n\r\n{}\r\n';
  expect(framesIn(text + text, [7])).toEqual(asFrames([{}, {}]));
});

it.each([
  [[], 'The channel must follow'],
  [['stdin'], 'Did you mean "stdio"?'],
  [['socket'], 'A socket needs a port'],
  [['socket', '--port', '70000'], '"port" must be a whole number from 0 to 65535'],
  [['stdio', '--port', '1'], '--port and --address are for'],
])('refuses serve %j', async (args, message) => {
  expect(await faultline('serve', ...args)).toMatchObject({ code: 2, message: expect.stringContaining(message) });
});
