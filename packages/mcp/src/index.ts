// The Model Context Protocol server behind `faultline mcp`. Core does the work, and this package speaks the protocol.
import type { Readable, Writable } from 'node:stream';
import type { AgentHost } from '@faultline/api';
import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import { ErrorCode } from '@modelcontextprotocol/sdk/types.js';
import { addTools, INSTRUCTIONS } from './tools.js';

/** Settles when the client has left or `signal` is aborted. The calls in hand are then cancelled. */
export async function serveAgent(
  host: AgentHost,
  input: Readable,
  output: Writable,
  signal: AbortSignal,
): Promise<void> {
  const server = new McpServer({ name: 'faultline', version: host.version }, { instructions: INSTRUCTIONS });
  addTools(server, host);
  const transport = new StdioServerTransport(input, output);
  // The SDK passes over a line that it cannot read, and would leave its sender waiting.
  transport.onerror = (cause) => {
    const error =
      cause instanceof SyntaxError
        ? { code: ErrorCode.ParseError, message: 'The line is not JSON.' }
        : { code: ErrorCode.InvalidRequest, message: 'The line is not a JSON-RPC 2.0 message.' };
    void transport.send({ jsonrpc: '2.0', error });
  };
  const left = new Promise<unknown>((resolve) => {
    server.server.onclose = () => resolve(undefined);
    input.on('end', resolve).on('close', resolve);
    output.on('error', resolve);
    signal.addEventListener('abort', resolve);
  });
  await server.connect(transport);
  if (!signal.aborted) await left;
  await server.close();
}
