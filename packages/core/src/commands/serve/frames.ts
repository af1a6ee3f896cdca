// The envelope of a message: headers with a `Content-Length`, an empty line, and that many bytes of UTF-8.
const HEADER_END = '\r\n\r\n';
const LENGTH_HEADER = 'content-length:';
const LONGEST_HEADER = 4096;
const LONGEST_MEGABYTES = 64;

export type Frame =
  | { kind: 'message'; text: string }
  | { kind: 'malformed'; reason: string }
  /** Any web page can make a browser send one to a local port, with a body of its choice. */
  | { kind: 'http' };

export function framed(message: unknown): string {
  const text = JSON.stringify(message);
  return `Content-Length: ${Buffer.byteLength(text)}${HEADER_END}${text}`;
}

export class FrameReader {
  #chunks: Buffer[] = [];
  #size = 0;
  /** The length of the message whose header has been read. */
  #awaited: number | undefined;
  /** After malformed input, all up to the next `Content-Length` is passed over. */
  #isLost = false;

  /** The frames that these bytes complete. */
  *read(chunk: Buffer): Generator<Frame> {
    this.#chunks.push(chunk);
    this.#size += chunk.length;
    if (this.#size < (this.#awaited ?? 0)) return;
    this.#chunks = [Buffer.concat(this.#chunks)];
    for (let frame = this.#next(); frame; frame = this.#next()) yield frame;
  }

  #next(): Frame | undefined {
    if (this.#isLost) this.#findHeader();
    if (this.#isLost) return undefined;
    const problem = this.#awaited === undefined ? this.#readHeader() : undefined;
    if (problem || this.#awaited === undefined || this.#size < this.#awaited) return problem;
    const text = this.#take(this.#awaited).toString();
    this.#awaited = undefined;
    return { kind: 'message', text };
  }

  #findHeader(): void {
    const start = this.#chunks[0]!.toString('latin1').toLowerCase().indexOf(LENGTH_HEADER);
    this.#isLost = start < 0;
    this.#take(this.#isLost ? Math.max(0, this.#size - LENGTH_HEADER.length) : start);
  }

  #readHeader(): Frame | undefined {
    const seen = this.#chunks[0]!.toString('latin1', 0, LONGEST_HEADER);
    const text = seen.trimStart();
    this.#take(seen.length - text.length);
    const end = text.indexOf(HEADER_END);
    const mayBeHeader = /^([\w-]* ?$|[\w-]+:)/.test(text);
    if (mayBeHeader && end < 0 && seen.length < LONGEST_HEADER) return undefined;

    const header = mayBeHeader && end >= 0 ? this.#take(end + HEADER_END.length) : this.#take(1);
    const length = Number(/^content-length: *(\d+) *$/im.exec(header.toString('latin1'))?.[1]);
    if (length <= LONGEST_MEGABYTES * 2 ** 20) return void (this.#awaited = length);
    this.#isLost = true;
    if (/^[A-Z]+ [/*]/.test(text)) return { kind: 'http' };
    const reason = length
      ? `A message may have at most ${LONGEST_MEGABYTES} MB.`
      : 'A message must start with "Content-Length: " and its number of bytes, then an empty line.';
    return { kind: 'malformed', reason };
  }

  #take(length: number): Buffer {
    const bytes = this.#chunks[0]!;
    this.#chunks = [bytes.subarray(length)];
    this.#size = this.#chunks[0]!.length;
    return bytes.subarray(0, length);
  }
}
