// One client's JSON-RPC connection, from its first byte to its last.
import type { Readable, Writable } from 'node:stream';
import type { FaultlineConfig } from '@faultline/api';
import { isUserError } from '@faultline/plugin-kit';
import {
  createJSONRPCErrorResponse,
  createJSONRPCNotification,
  JSONRPCErrorCode,
  JSONRPCErrorException,
  JSONRPCServer,
} from 'json-rpc-2.0';
import { framed, FrameReader } from './frames.js';
import { Methods } from './methods.js';
import { checkedParams } from './params.js';

/** Settles when the client has left or `signal` is aborted, and the client's workers have ended. */
export async function serveClient(
  config: FaultlineConfig,
  input: Readable,
  output: Writable,
  signal: AbortSignal,
): Promise<void> {
  const left = new AbortController();
  const send = (message: unknown): void => void (message && output.writable && output.write(framed(message)));
  const refuse = (code: number, reason: string): void => send(createJSONRPCErrorResponse(null, code, reason));
  const onProgress = (params: object): void => send(createJSONRPCNotification('reportMutationTestProgress', params));
  const methods = new Methods(config, onProgress, left.signal);
  const server = serverFor(methods);
  const reader = new FrameReader();
  const answers = new Set<Promise<unknown>>();

  const answer = async (text: string): Promise<void> => {
    try {
      send(await server.receiveJSON(text));
    } catch {
      refuse(JSONRPCErrorCode.InvalidRequest, 'Each request must be a JSON object.');
    }
  };
  await new Promise<void>((resolve) => {
    const read = (chunk: Buffer): void => {
      for (const frame of reader.read(chunk)) {
        if (frame.kind === 'http') return leave();
        if (frame.kind === 'malformed') refuse(JSONRPCErrorCode.ParseError, frame.reason);
        else {
          const answering = answer(frame.text).finally(() => answers.delete(answering));
          answers.add(answering);
        }
      }
    };
    const leave = (): void => {
      input.off('data', read);
      signal.removeEventListener('abort', leave);
      resolve();
    };
    input.on('data', read).on('end', leave).on('close', leave).on('error', leave);
    output.on('error', leave);
    signal.addEventListener('abort', leave);
    if (signal.aborted) leave();
  });
  left.abort();
  await Promise.all(answers);
  await methods.close();
  await new Promise((resolve) => output.end(resolve));
}

function serverFor(methods: Methods): JSONRPCServer {
  const server = new JSONRPCServer({
    errorListener(_message, error) {
      const isExpected =
        isUserError(error) || error instanceof JSONRPCErrorException || (error as Error).name === 'AbortError';
      if (!isExpected) process.stderr.write(`${(error as Error).stack}\n`);
    },
  });
  server.addMethod('configure', (params) => methods.configure(checkedParams('configure', params)));
  server.addMethod('discover', (params) => methods.discover(checkedParams('discover', params)));
  server.addMethod('mutationTest', (params) => methods.mutationTest(checkedParams('mutationTest', params)));
  server.applyMiddleware(async (next, request, context) => {
    try {
      return await next(request, context);
    } catch (error) {
      throw isUserError(error) ? new JSONRPCErrorException(error.message, error.exitCode) : error;
    }
  });
  return server;
}
