// Marks code with `// @ts-nocheck`, since switches do not type-check and mutants need not.
// TypeScript heeds only a line comment above the first token, so room for one has to be found.
import type { SourceFile } from '@faultline/api';
import { SourceText } from '@faultline/plugin-kit';
import { languageOf, scriptRegions } from './formats/index.js';
import { isTypeScript, parseRegion, type Region } from './syntax/parse.js';
import { lacksSemicolon, LINE_BREAK, skipTrivia } from './syntax/text.js';
import { listPaths } from './syntax/tree.js';

const MARK = '// @ts-nocheck';
/** A whole line that only loads a module or states a directive, so that nothing on it can look at its line number. */
const PLAIN_LINE =
  /^(typeof __faultline__[^;]*;)?((import\b[^'"`/]*|export\b[^'"`/=(]*\bfrom\s*)?(['"])[^'"\\]*\4|(const|let|var) [^'"`/=]*= require\((['"])[^'"\\]*\6\));?\s*$/;
const OPEN_IMPORT = /^(typeof __faultline__[^;]*;)?import [\w\s,${]*$/;
/** A line whose break ends nothing, and that opens no comment, template, pattern or element. */
const OPEN_LINE = /^(?![^]*[`/\\<])[^]*[{[(,;]\s*$/;

/** Marks a file so that TypeScript does not check it. */
export function withoutTypeChecks({ name, content }: SourceFile): string {
  if (!/^([cm]?[jt]sx?|vue|svelte)$/.test(languageOf(name))) return content;
  return scriptRegions(name, content).reduceRight(
    (text, region) =>
      text.slice(0, region.start) + mark(text.slice(region.start, region.end), region) + text.slice(region.end),
    content,
  );
}

function mark(code: string, region: Region): string {
  const top = /^#!.*(\r\n|[^])?/.exec(code)?.[0].length ?? 0;
  const first = skipTrivia(code, top);
  if (first === code.length) return code;
  const header = code.slice(top, first).replace(/(\/\/\/?\s*)@ts-check\b/g, '$1@ts-nocheck');
  const [above, rest] = [code.slice(0, top), code.slice(first)];
  if (/^\s*\/\/\/?\s*@ts-nocheck\b/m.test(header)) return above + header + rest;

  const room = roomIn(header);
  if (room !== undefined) return `${above}${header.slice(0, room)}${MARK} ${header.slice(room)}${rest}`;
  const joined = withOneLineLess(rest, region);
  // In a component, an added line would move all that follows the script.
  return joined === undefined || (region.start > 1 && !LINE_BREAK.test(rest))
    ? code
    : `${above}${header}${MARK}\n${joined}`;
}

/** The last place in the comments at the top where the mark can end a line without hiding a pragma. */
function roomIn(header: string): number | undefined {
  let room: number | undefined;
  for (const { 0: piece, index } of header.matchAll(/\/\*[^]*?\*\/|(\/\/.*)?(\r\n|[\n\r\u2028\u2029])/g)) {
    // A docblock counts only as the first comment of its file.
    if (piece.startsWith('/*')) room = undefined;
    else if (!/^\/\/(\/|.*@)/.test(piece)) room = index;
  }
  return room;
}

/** Joins the first line to the second, to make up for the mark's line. Undefined to leave the code unmarked. */
function withOneLineLess(code: string, region: Region): string | undefined {
  const lineBreak = LINE_BREAK.exec(code);
  const line = code.slice(0, lineBreak?.index);
  const rest = lineBreak ? code.slice(lineBreak.index + lineBreak[0].length) : '';
  if (OPEN_IMPORT.test(line)) return `${line} ${rest}`;
  if (
    PLAIN_LINE.test(line) &&
    (/;\s*$/.test(line) || /^\s*(?!with\b|assert\b|in\b|instanceof\b|as\b)[\w@]/.test(rest))
  ) {
    return `${line.replace(/;?\s*$/, ';')} ${rest}`;
  }
  // Few projects check their JavaScript, and it runs with no source map: its first line is worth more than the mark.
  if (!isTypeScript(region.language)) return undefined;
  if (OPEN_LINE.test(line)) return `${line} ${rest}`;
  try {
    return joinAtFirstGap(code, region);
  } catch {
    return code;
  }
}

function joinAtFirstGap(code: string, region: Region): string {
  const script = parseRegion(new SourceText(code), { ...region, start: 0, end: code.length });
  const paths = listPaths(script.root.node, true);
  const texts = paths.filter(({ node }) => /^(TemplateElement|StringLiteral|JSXText)$/.test(node.type));
  for (const { 0: lineBreak, index } of code.matchAll(new RegExp(LINE_BREAK, 'g'))) {
    if (texts.some(({ start, end }) => start <= index && index < end)) continue;
    const comment = script.comments.find(({ type, end }) => type === 'CommentLine' && end === index);
    const ended = paths.find(
      (path) => path.end <= index && skipTrivia(code, path.end) > index && lacksSemicolon(code, path),
    );
    const before = code.slice(0, comment?.start ?? index);
    const closed = ended ? `${before.slice(0, ended.end)};${before.slice(ended.end)}` : before;
    return `${closed} ${code.slice(index + lineBreak.length)}`;
  }
  return code;
}
