import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { packagePath } from '../platform/package-path.js';
import { InputError, messageOf } from '../protocol/errors.js';
import { withinMilliseconds } from '../run/cancellation.js';

const LOOPBACK = '127.0.0.1';
/** A page from elsewhere can point a name of its own at this machine, but cannot send these. A tunnel may change the port. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;
const FAREWELL_MILLISECONDS = 2000;

const HEADERS = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy':
    "default-src 'none'; img-src data:; script-src 'self'; style-src 'self' 'unsafe-inline'; connect-src 'self'; frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};

const PAGE = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>simgate live</title>
<link rel="stylesheet" href="page.css">
</head>
<body>
<noscript>This view needs JavaScript.</noscript>
<script src="page.js"></script>
</body>
</html>
`;

/** Serves the live page and a stream of updates for it, to this machine alone. No request can name a file. */
export class LiveServer {
  /** Called when a page has connected. */
  onViewer: () => void = () => {};
  /** Each with the last update that it got. */
  private readonly viewers = new Map<ServerResponse, string | undefined>();
  private readonly files = new Map<string | undefined, [type: string, content: string]>([
    ['/', ['text/html', PAGE]],
    ['/page.js', ['text/javascript', readFileSync(packagePath('dist', 'live-page.js'), 'utf8')]],
    ['/page.css', ['text/css', readFileSync(packagePath('dist', 'live-page.css'), 'utf8')]],
  ]);

  /** Port 0 is any that is free. */
  static async listen(port: number): Promise<LiveServer> {
    if (!Number.isInteger(port) || port < 0 || port > 65535)
      throw new InputError(`--live-port: expected a whole number up to 65535, found ${port}`);
    const server = createServer();
    const live = new LiveServer(server);
    await once(server.listen(port, LOOPBACK).unref(), 'listening').catch((error: unknown) => {
      throw new InputError(`--live: ${messageOf(error)}`, { hint: 'With no --live-port, a free port is chosen.' });
    });
    return live;
  }

  private constructor(private readonly server: Server) {
    server.on('request', (request, response) => this.answer(request, response));
    // Watching must never end a run, nor keep its process alive.
    server.on('error', () => {}).on('connection', (socket) => socket.unref());
  }

  get address(): string {
    return `http://${LOOPBACK}:${(this.server.address() as AddressInfo).port}/`;
  }

  get hasViewers(): boolean {
    return this.viewers.size > 0;
  }

  /** An update is one line, and replaces all before it. So a page that is slow to read goes without some. */
  publish(update: string, isLast = false): void {
    for (const [viewer, last] of this.viewers) {
      if (update === last || (viewer.writableNeedDrain && !isLast)) continue;
      this.viewers.set(viewer, update);
      viewer.write(`data: ${update}\n\n`);
    }
  }

  async close(): Promise<void> {
    const gone = [...this.viewers.keys()].map((viewer) => new Promise((resolve) => viewer.end().on('close', resolve)));
    this.server.close();
    await withinMilliseconds(Promise.all(gone), FAREWELL_MILLISECONDS);
    this.server.closeAllConnections();
  }

  private answer({ headers, method, url }: IncomingMessage, response: ServerResponse): void {
    const begin = (status: number, type: string): ServerResponse =>
      response.writeHead(status, { ...HEADERS, 'Content-Type': `${type}; charset=utf-8` });
    const path = url?.split('?')[0];
    const file = this.files.get(path);
    if (!OWN_HOST.test(headers.host ?? '')) begin(403, 'text/plain').end('Open this page as localhost or 127.0.0.1.\n');
    else if (method !== 'GET') begin(405, 'text/plain').end('This view is only for looking.\n');
    else if (file) begin(200, file[0]).end(file[1]);
    else if (path !== '/updates') begin(404, 'text/plain').end('There is nothing here but the run.\n');
    else {
      this.viewers.set(begin(200, 'text/event-stream'), undefined);
      response.on('close', () => this.viewers.delete(response));
      this.onViewer();
    }
  }
}
