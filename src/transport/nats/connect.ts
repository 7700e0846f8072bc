import { readFileSync } from 'node:fs';
import { unescape } from 'node:querystring';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  connect,
  credsAuthenticator,
  nkeyAuthenticator,
  type Authenticator,
  type NatsConnection,
  type NodeConnectionOptions,
} from '@nats-io/transport-node';
import { InputError, messageOf, RunError } from '../../protocol/errors.js';
import { decodeText } from '../../tables/decode.js';
import type { NatsOptions } from './options.js';

const RETRY_MILLISECONDS = 250;
/** A server that is started along with the hosts may come up a little after them. */
const FIRST_CONTACT_MILLISECONDS = 5000;

/** The URL's servers, with no user name, password or token: safe to show. */
export function serverNames(url: string): string {
  return parseServers(url)
    .map(({ host }) => host)
    .join(', ');
}

function parseServers(url: string): URL[] {
  return url.split(/,(?=\s*(?:nats|tls):\/\/)/).map((part) => {
    const text = part.includes('://') ? part.trim() : `nats://${part}`;
    const server = URL.canParse(text) ? new URL(text) : undefined;
    if (server?.hostname && ['nats:', 'tls:'].includes(server.protocol)) return server;
    throw new InputError('--nats: this is not the URL of a NATS server', {
      hint: 'Write nats://HOST:4222 or tls://HOST:4222.',
    });
  });
}

/** The text as the client wants it, however an editor saved it: with Unix line ends, also after the last line. */
function readSecret(file: string, flag: string): string {
  try {
    return `${decodeText(readFileSync(file))
      .trim()
      .replace(/\s*[\r\n]\s*/g, '\n')}\n`;
  } catch (error) {
    throw new InputError(`--${flag}: ${messageOf(error)}`);
  }
}

function authenticatorOf(file: string): Authenticator {
  const secret = readSecret(file, 'nats-creds');
  if (/^SU[A-Z2-7]{56}\n$/.test(secret)) return nkeyAuthenticator(Buffer.from(secret.trim()));
  if (/BEGIN [^]*BEGIN /.test(secret)) return credsAuthenticator(Buffer.from(secret));
  throw new InputError(`--nats-creds: ${file} holds neither NATS credentials nor an NKey seed`);
}

/** The client has one login for all servers, and passes over half of a client certificate. */
function checkConsistency([first, ...others]: URL[], { cert, key }: Pick<NatsOptions, 'cert' | 'key'>): void {
  if (!cert !== !key) throw new InputError('--nats-cert and --nats-key go together');
  const loginOf = ({ username, password }: URL): string => `${username}:${password}`;
  if (others.some((server) => server.username !== '' && loginOf(server) !== loginOf(first))) {
    throw new InputError('--nats: the servers have different logins', {
      hint: 'Write the login in the first URL. It is used for all of them.',
    });
  }
}

function connectionOptions({ url, creds, ca, cert, key }: NatsOptions): NodeConnectionOptions {
  const servers = parseServers(url);
  checkConsistency(servers, { cert, key });
  const [user, pass] = [servers[0].username, servers[0].password].map((text) => unescape(text));
  const options: NodeConnectionOptions = {
    servers: servers.map(({ host }) => host),
    name: 'simgate',
    noEcho: true,
    timeout: FIRST_CONTACT_MILLISECONDS,
    maxReconnectAttempts: -1,
    reconnectTimeWait: RETRY_MILLISECONDS,
    // Notices a connection that has gone silent without closing.
    pingInterval: 1500,
    ...(pass ? { user, pass } : user ? { token: user } : {}),
  };
  if (creds !== undefined) options.authenticator = authenticatorOf(creds);
  if (ca || cert || key || servers.some(({ protocol }) => protocol === 'tls:')) {
    const pem = (file: string | undefined, flag: string): string | undefined => file && readSecret(file, flag);
    options.tls = { ca: pem(ca, 'nats-ca'), cert: pem(cert, 'nats-cert'), key: pem(key, 'nats-key') };
  }
  return options;
}

export async function connectToServer(settings: NatsOptions): Promise<NatsConnection> {
  const options = connectionOptions(settings);
  for (const began = performance.now(); ; await sleep(RETRY_MILLISECONDS)) {
    try {
      return await connect(options);
    } catch (error) {
      const reason = messageOf(error);
      // A machine under load can miss the server's short limit on a handshake.
      const patience = /refused/i.test(reason) ? 1 : /timeout/i.test(reason) ? 4 : 0;
      if (performance.now() - began < patience * FIRST_CONTACT_MILLISECONDS) continue;
      throw new RunError(`cannot connect to the NATS server ${serverNames(settings.url)}: ${reason}`, {
        hint: hintFor(reason),
      });
    }
  }
}

function hintFor(reason: string): string {
  if (/authoriz|authentic/i.test(reason))
    return 'Give USER:PASSWORD@ or TOKEN@ in the URL, or a file with --nats-creds.';
  if (/certificate|tls/i.test(reason))
    return "Name the server's authority with --nats-ca, and your own certificate with --nats-cert and --nats-key.";
  return 'Is nats-server running there?';
}
