// Values as JavaScript source.
import type { Reference, Value } from './replayer/scenario.js';
import type { Style } from './style.js';

const LONGEST_LINE = 72;
const NAME = /^[A-Za-z_$][\w$]*$/;

export function stringLiteral(text: string, { quote }: Pick<Style, 'quote'>): string {
  const mark = text.includes(quote) && !text.includes(quote === '"' ? "'" : '"') ? (quote === '"' ? "'" : '"') : quote;
  const escaped = JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|'/g, (part) =>
      part === '\\"' || part === "'" ? (part.at(-1) === mark ? `\\${mark}` : part.at(-1)!) : part,
    )
    .replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (character) => `\\u{${character.codePointAt(0)!.toString(16)}}`);
  return mark + escaped + mark;
}

export function accessOf(path: readonly string[], style: Style): string {
  return path
    .map((key) =>
      NAME.test(key) ? `.${key}` : `[${/^(0|[1-9]\d{0,8})$/.test(key) ? key : stringLiteral(key, style)}]`,
    )
    .join('');
}

export function literal(value: Value, style: Style, nameOf: (reference: Reference) => string): string {
  if (typeof value === 'string') return stringLiteral(value, style);
  if (typeof value !== 'object' || value === null) return String(value);
  const part = (item: Value): string => literal(item, style, nameOf);
  if (Array.isArray(value)) return listed('[', value.map(part), ']', style);
  switch (value.kind) {
    case 'root':
    case 'step':
      return nameOf(value);
    case 'function':
      return style.usesArrows ? '() => {}' : 'function () {}';
    case 'number':
      return value.text;
    case 'bigint':
      return `${value.text}n`;
    case 'date':
      return `new Date(${part(value.text)})`;
    case 'regexp':
      return `/${value.text}/${value.flags}`;
    case 'set':
    case 'map':
      return `new ${value.kind === 'set' ? 'Set' : 'Map'}(${value.items.length > 0 ? part(value.items) : ''})`;
    case 'object': {
      const keyOf = (key: string): string =>
        key === '__proto__' ? `[${part(key)}]` : NAME.test(key) ? key : part(key);
      return value.entries.length > 0
        ? listed(
            '{ ',
            value.entries.map(([key, item]) => `${keyOf(key)}: ${part(item)}`),
            ' }',
            style,
          )
        : '{}';
    }
    default:
      return 'undefined';
  }
}

function listed(open: string, items: string[], close: string, style: Style): string {
  const line = open + items.join(', ') + close;
  if (line.length <= LONGEST_LINE && !line.includes('\n')) return line;
  return `${open.trim()}\n${indented(items.map((item) => `${item},`).join('\n'), style)}\n${close.trim()}`;
}

export const indented = (text: string, { indent }: Style): string => text.replace(/^/gm, indent);
