/** Words as one line for the system's shell, each arriving as it is. */
export function shellLine(words: readonly string[], platform: NodeJS.Platform = process.platform): string {
  const quote = (word: string): string =>
    platform === 'win32' ? `"${word.replaceAll('"', '""')}"` : `'${word.replaceAll("'", `'\\''`)}'`;
  return words.map((word) => (/^[\w@:=./-]+$/.test(word) ? word : quote(word))).join(' ');
}
