import { expect, it } from 'vitest';
import { buildPrompts } from '../src/ask/prompts.js';
import { findPositions } from '../src/code/positions.js';
import { parseFile } from '../src/code/syntax.js';

const positionsIn = (content: string, name = 'a.js') => findPositions(parseFile({ name, content }));
const texts = (content: string, template: string, limit = 12) =>
  buildPrompts(positionsIn(content), template, limit).map(({ text }) => text);

it('shows the function and what it refers to, and nothing else', () => {
  const source = `const LIMIT = 3;
const unrelated = 1;
function helper(x) {
  x++;
  x++;
  x++;
  return x;
}
class Box {
  #size = 0;
  unused = 0;
  grow(n) {

    if (helper(n) > LIMIT) this.#size++;
  }
}`;
  expect(texts(source, '{{code}}\n{{positions}}')).toEqual([
    `const LIMIT = 3;
…
function helper(x) {
…
class Box {
  #size = 0;
…
  grow(n) {
    if (helper(n) > LIMIT) this.#size++;
  }
P1 \`if (<PLACEHOLDER>) this.#size++;\` was \`helper(n) > LIMIT\`
P2 \`if (<PLACEHOLDER>(n) > LIMIT) this.#size++;\` was \`helper\`
P3 \`if (helper(<PLACEHOLDER>) > LIMIT) this.#size++;\` was \`n\``,
  ]);
});

it('shows the head of a long function and the lines near the position', () => {
  const filler = 'n++;\n'.repeat(40);
  const [text] = texts(`function long(n) {\n${filler}if (n) {}\n${filler}}`, '{{code}}');
  expect(text).toBe(`function long(n) {\n…\n${'n++;\n'.repeat(8)}if (<PLACEHOLDER>) {}${'\nn++;'.repeat(8)}`);
});

it('clips a minified line, and keeps the placeholder', () => {
  const [text] = texts(`${'n++;'.repeat(5000)}if (n) {}${'n++;'.repeat(5000)}`, '{{code}}');
  expect(text).toContain('if (<PLACEHOLDER>)');
  expect(text!.length).toBeLessThan(250);
});

it('lets small functions of one file share a request, and divides a big one evenly', () => {
  const fn = (name: string, count: number) => `function ${name}() {\n${'if (x) {}\n'.repeat(count)}}\n`;
  const positions = [...positionsIn(fn('a', 1) + fn('b', 3) + fn('c', 6)), ...positionsIn(fn('d', 1), 'b.js')];
  expect(buildPrompts(positions, '{{code}}{{positions}}', 4).map((p) => p.positions.length)).toEqual([4, 3, 3, 1]);
});

it("fills in LLMorpheus's variables one position at a time, and takes the source's braces as text", () => {
  expect(
    texts('if (a <\n b.c) { "{{orig}} $&"; }\nwhile (d);', '{{{code}}}|{{ orig }}|{{references}}|{{file}}'),
  ).toEqual([
    'if (<PLACEHOLDER>\n) { "{{orig}} $&"; }\nwhile (d);|a <\n b.c|a, b|a.js',
    'if (a <\n b.c) { "{{orig}} $&"; }\nwhile (<PLACEHOLDER>);|d|d|a.js',
  ]);
});

it('refuses a template with an unknown tag, or with no code', () => {
  expect(() => texts('', '{{code}} {{#if x}}')).toThrow('has the unknown tag {{#if x}}. It can use {{code}}, {{orig}}');
  expect(() => texts('', '{{positions}}')).toThrow('lacks {{code}}');
});
