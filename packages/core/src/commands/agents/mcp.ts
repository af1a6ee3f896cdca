// `faultline mcp`: finds the optional package that speaks the protocol, and gives it the project to serve.
import type { Readable, Writable } from 'node:stream';
import type { AgentHost, FaultlineConfig } from '@faultline/api';
import { optionsError } from '@faultline/plugin-kit';
import { realFolder } from '../../options/gather.js';
import { resolvePackage } from '../../plugins/find.js';
import { installCommand } from '../../support/manifest.js';
import { takeStandardOutput } from '../protocol-output.js';
import { Host } from './host.js';

const PACKAGE = '@faultline/mcp';

interface McpPackage {
  serveAgent(host: AgentHost, input: Readable, output: Writable, signal: AbortSignal): Promise<void>;
}

export async function mcp(config: FaultlineConfig, { signal }: { signal: AbortSignal }): Promise<void> {
  const root = realFolder(process.cwd(), config.root);
  const url = await resolvePackage(root, PACKAGE);
  if (!url) {
    const command = (await installCommand(root, [PACKAGE])).join(' ');
    throw optionsError(`The server for coding agents is a package of its own. Install it with: ${command}`);
  }
  const { serveAgent } = (await import(url)) as McpPackage;
  const host = new Host(config);
  await serveAgent(host, process.stdin, takeStandardOutput(), signal).finally(() => host.close());
}
