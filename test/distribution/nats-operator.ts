import { nkeys } from '@nats-io/transport-node';

const encode = (object) => Buffer.from(JSON.stringify(object)).toString('base64url');

function signedClaims(issuer, subject, nats) {
  const claims = { iat: 1, iss: issuer.getPublicKey(), sub: subject.getPublicKey(), nats: { ...nats, version: 2 } };
  const signed = `${encode({ typ: 'JWT', alg: 'ed25519-nkey' })}.${encode(claims)}`;
  return `${signed}.${Buffer.from(issuer.sign(Buffer.from(signed))).toString('base64url')}`;
}

/** A server configuration that trusts a new operator, and the credentials file of one of its users. */
export function operatorSetUp() {
  const [operator, account, user] = [nkeys.createOperator(), nkeys.createAccount(), nkeys.createUser()];
  const unlimited = { subs: -1, data: -1, payload: -1 };
  const accountClaims = signedClaims(operator, account, {
    type: 'account',
    limits: { ...unlimited, conn: -1, wildcards: true },
  });
  const block = (title, text) => `-----BEGIN ${title}-----\n${text}\n------END ${title}------\n`;
  return {
    config: [
      `operator: "${signedClaims(operator, operator, { type: 'operator' })}"`,
      'resolver: MEMORY',
      `resolver_preload: { ${account.getPublicKey()}: "${accountClaims}" }`,
    ].join('\n'),
    credentials: [
      block('NATS USER JWT', signedClaims(account, user, { type: 'user', ...unlimited })),
      block('USER NKEY SEED', Buffer.from(user.getSeed()).toString()),
    ].join('\n'),
  };
}
