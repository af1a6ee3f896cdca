// Turns the text of one script into its simple commands, in order.
import { parse, type AndOr, type PipelineNode, type Statement, type WordPart, type Word as ShellWord } from 'unbash';
import type { Word } from './types.js';

export interface Command {
  /** Variables come first, as `NAME=value`. */
  words: Word[];
  isAside: boolean;
}

/** A list is a subshell: what its commands export, or where they go, ends with it. */
export type Commands = (Command | Commands)[];

const WINDOWS_PATH = /^[\w.@-]+(\\[\w.@*-]+)+$/;

export function parseScript(source: string): Commands {
  const ofStatements = (statements: readonly Statement[], isAside: boolean): Commands =>
    statements.flatMap(({ command, background }) => ofNode(command, isAside || background === true));

  function ofNode(node: PipelineNode | AndOr, isAside: boolean): Commands {
    switch (node.type) {
      case 'AndOr':
        return node.commands.flatMap((part, at) => ofNode(part, isAside || node.operators[at - 1] === '||'));
      case 'Pipeline':
        return node.commands.flatMap((part, at) => ofNode(part, isAside || at > 0));
      case 'Redirected':
        return ofNode(node.command, isAside);
      case 'BraceGroup':
        return ofStatements(node.body.commands, isAside);
      case 'Subshell':
        return [ofStatements(node.body.commands, isAside)];
      case 'Command': {
        const words = [...node.prefix, node.name, ...node.args].flatMap((item): Word[] => {
          if (item?.type === 'Word') return [wordOf(item)];
          if (item?.type !== 'Assignment' || item.value.type !== 'Word') return [];
          const { value, isLiteral } = wordOf(item.value);
          return [{ text: item.text, value: `${item.name}=${value}`, isLiteral }];
        });
        return [{ words, isAside }];
      }
      default: {
        // What a condition or a loop runs cannot be told from its text.
        const text = source.slice(node.pos, node.end);
        return [{ words: [{ text, value: text, isLiteral: false }], isAside }];
      }
    }
  }
  return ofStatements(parse(source).commands, false);
}

function wordOf({ text, value, parts = [] }: ShellWord): Word {
  const isForCmd = process.platform === 'win32' && /%\w+%/.test(text);
  const isLiteral = parts.every(isLiteralPart) && !text.startsWith('~') && !isForCmd;
  return { text, value: WINDOWS_PATH.test(text) ? text : value, isLiteral };
}

function isLiteralPart(part: WordPart): boolean {
  if (part.type === 'DoubleQuoted') return part.parts.every(isLiteralPart);
  return part.type === 'Literal' || part.type === 'SingleQuoted';
}
