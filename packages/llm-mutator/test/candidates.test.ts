import fc from 'fast-check';
import { expect, it } from 'vitest';
import { extractCandidates, formatCandidates } from '../src/ask/candidates.js';

const codes = (reply: string) => extractCandidates(reply).map(({ code }) => code);

it.each([
  ['closed blocks', '```\na\n```\ntext\n```ts\nb\nc\n```', ['a', 'b\nc']],
  ['no block that is cut off', '```\na\n```\n```\nb >', ['a']],
  ['CRLF', '```js\r\na\r\n```\r\n', ['a']],
  ['indented fences', '1. x\n   ```\n   a\n   ```', ['   a']],
  ['a fence at the end of a sentence', 'Try: ```js\na\n```', ['a']],
  ['tildes and long fences', '~~~\na\n~~~\n````\n```\n````', ['a', '```']],
  ['an empty block', '```\n```', ['']],
  ['no inline code', 'Use ```a``` here.\n```\nb\n```', ['b']],
  ['no drafts', '<think>\n```\nx\n```\n</think>\n```\na\n```', ['a']],
  ['no drafts whose opening tag is missing', '```\nx\n```\n</think>\n```\na\n```', ['a']],
  ['nothing of unfinished thoughts', '<think>\n```\nx\n```', []],
  ['code that mentions the tag', '```\n"</think>"\n```', ['"</think>"']],
])('takes %s', (_, reply, expected) => {
  expect(codes(reply)).toEqual(expected);
});

it('gives each block the last label before it', () => {
  const reply = ['', '### P1', 'Option 2:', '**P12:**', 'Position P3', 'P2P is no label'].map(
    (l) => `${l}\n\`\`\`\na\n\`\`\``,
  );
  const labels = extractCandidates([...reply, '```js P7\na\n```'].join('\n')).map(({ label }) => label);
  expect(labels).toEqual([undefined, 1, 1, 12, 3, 3, 7]);
});

it('takes the paragraph after a block as its explanation, without control characters', () => {
  const reply =
    '```\na\n```\n\nSkips \u001b[2Jone\nitem.\nOption 2:\n```\nb\n```\nLast.\nDONE.\n\nMore.\n```\nc\n```\nP2\nOf the next';
  expect(extractCandidates(reply).map(({ explanation }) => explanation)).toEqual(['Skips [2Jone item.', 'Last.', '']);
});

it('reads back what it writes, and takes only whole blocks from any start of it', () => {
  const code = fc
    .array(fc.constantFrom('a', '```', '````', '\n', ' ', 'P1', '~~~'), { maxLength: 6 })
    .map((p) => p.join(''));
  const candidates = fc.array(fc.record({ code, explanation: fc.constantFrom('', 'Off by one.') }), { maxLength: 4 });
  fc.assert(
    fc.property(candidates, fc.nat(80), (written, length) => {
      const reply = formatCandidates(written);
      expect(extractCandidates(reply)).toEqual(written);
      const found = codes(reply.slice(0, length));
      expect(found).toEqual(written.slice(0, found.length).map(({ code }) => code));
    }),
    { seed: 8 },
  );
});
