import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/**
 * A loopback proxy in front of a NATS server. `bytesPerSecond` throttles each direction of each connection, and
 * `loses()` is asked for each message that the server delivers. `carried` counts the bytes that clients have sent.
 */
export async function startProxy(serverPort, { bytesPerSecond = Infinity, loses = undefined } = {}) {
  const sockets = new Set();
  const proxy = { carried: 0, connections: 0 };
  const server = createServer({ noDelay: true }, (client) => {
    proxy.connections++;
    const upstream = connect({ port: serverPort, host: '127.0.0.1', noDelay: true });
    for (const socket of [client, upstream]) {
      sockets.add(socket);
      socket.on('error', () => {}).on('close', () => sockets.delete(socket));
    }
    client.on('data', (chunk) => (proxy.carried += chunk.length));
    forward(client, upstream, bytesPerSecond, (chunk) => chunk);
    forward(upstream, client, bytesPerSecond, loses ? messageFilter(loses) : (chunk) => chunk);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return Object.assign(proxy, {
    url: `nats://127.0.0.1:${server.address().port}`,
    /** Ends every connection, with whatever is on its way. */
    cut: () => sockets.forEach((socket) => socket.destroy()),
    close() {
      server.close();
      proxy.cut();
    },
  });
}

/** The queue has no limit, as in a router with a large buffer. */
function forward(from, to, bytesPerSecond, filter) {
  let freeAt = 0;
  let queue = Promise.resolve();
  from.on('data', (chunk) => {
    const bytes = filter(chunk);
    const due = (freeAt = Math.max(freeAt, performance.now()) + (1000 * bytes.length) / bytesPerSecond);
    queue = queue.then(async () => {
      const wait = due - performance.now();
      if (wait > 1 && !to.destroyed) await new Promise((resolve) => setTimeout(resolve, wait));
      if (!to.destroyed) to.write(bytes);
    });
  });
  from.on('close', () => queue.then(() => to.end()));
}

/** A delivery is the line `MSG SUBJECT ID BYTES`, then that many bytes and a line end. */
function messageFilter(loses) {
  let pending = Buffer.alloc(0);
  return (chunk) => {
    const kept = [];
    pending = Buffer.concat([pending, chunk]);
    for (let lineEnd; (lineEnd = pending.indexOf('\r\n')) >= 0;) {
      const size = /^MSG .* (\d+)$/.exec(pending.toString('latin1', 0, lineEnd))?.[1];
      const end = lineEnd + 2 + (size === undefined ? 0 : Number(size) + 2);
      if (end > pending.length) break;
      if (size === undefined || !loses()) kept.push(pending.subarray(0, end));
      pending = pending.subarray(end);
    }
    return Buffer.concat(kept);
  };
}
