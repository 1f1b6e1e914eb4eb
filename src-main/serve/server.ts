import { randomBytes, timingSafeEqual } from 'node:crypto';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { InputError, messageOf } from '@core/common/errors';
import { MAX_FILE_SIZE } from '@core/common/program';
import { codeOf } from '../service/host/host-files';
import { readRendererFile, SECURITY_HEADERS } from '../service/host/renderer-files';
import type { Workbench } from '../service/workbench';

export interface Server {
  /** The address to open. The token is in its fragment, which browsers send to nobody. */
  url: string;
  close(): void;
}

const LOOPBACK = '127.0.0.1';
const MAX_REQUEST = 2 * MAX_FILE_SIZE;

function answer(
  response: ServerResponse,
  status: number,
  type: string,
  body: string | Uint8Array,
): void {
  response.writeHead(status, { ...SECURITY_HEADERS, 'Content-Type': type }).end(body);
}

function refuse(response: ServerResponse, status: number, error: string): void {
  answer(response, status, 'application/json', JSON.stringify({ error }));
}

async function readJson(request: IncomingMessage): Promise<unknown> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_REQUEST) throw new InputError('The request is too large.');
    chunks.push(chunk);
  }
  return JSON.parse(Buffer.concat(chunks).toString());
}

/** Offers the workbench to a browser on this machine. Port 0 picks a free one. */
export async function serve(workbench: Workbench, port: number): Promise<Server> {
  const token = randomBytes(24).toString('base64url');
  const expected = Buffer.from(`Bearer ${token}`);

  async function handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { host = '', origin, authorization = '' } = request.headers;
    // Another name for this address would be DNS rebinding. Any port will do, for SSH tunnels.
    if (
      !/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(host) ||
      (origin !== undefined && origin !== `http://${host}`)
    ) {
      return refuse(response, 403, 'Requests must come from the workbench’s own page.');
    }
    const { pathname } = new URL(request.url ?? '/', `http://${host}`);
    if (!pathname.startsWith('/api/')) {
      const file = await readRendererFile(pathname);
      return file
        ? answer(response, 200, file.type, file.bytes)
        : refuse(response, 404, 'Not found.');
    }
    const offered = Buffer.from(authorization);
    if (offered.length !== expected.length || !timingSafeEqual(offered, expected)) {
      return refuse(
        response,
        401,
        'The token is wrong. Open the address that "corewright serve" printed.',
      );
    }
    if (pathname === '/api/events') {
      response
        .writeHead(200, { ...SECURITY_HEADERS, 'Content-Type': 'application/x-ndjson' })
        .write('\n');
      response.on(
        'close',
        workbench.subscribe((event) => response.write(`${JSON.stringify(event)}\n`)),
      );
    } else if (request.method === 'POST') {
      const reply = await workbench.call(pathname.slice('/api/'.length), await readJson(request));
      answer(response, 200, 'application/json', JSON.stringify(reply));
    } else {
      refuse(response, 405, 'Calls are made with POST.');
    }
  }

  const server = createServer((request, response) => {
    handle(request, response).catch((error: unknown) => refuse(response, 400, messageOf(error)));
  });
  await new Promise<void>((resolve, reject) => {
    server.once('error', (error) => {
      const reason = codeOf(error) === 'EADDRINUSE' ? 'it is in use' : error.message;
      reject(new InputError(`Cannot listen on port ${port}: ${reason}.`));
    });
    server.listen(port, LOOPBACK, resolve);
  });
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/#token=${token}`,
    close: () => server.close().closeAllConnections(),
  };
}
