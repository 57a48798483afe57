import { X509Certificate } from 'node:crypto';
import type { Node, NodeAPI } from 'node-red';
import type { Endpoint } from '../../lib/breathalysers/alcobarrier/http';
import { badInput } from '../../lib/base/errors';
import { isEmpty, readText } from '../../lib/base/input';
import type { Config } from '../common/config';

type TlsOptions = NonNullable<Endpoint['tls']>;

/** Node-RED's own tls-config node. */
interface TlsConfig extends Node {
  valid: boolean;
  addTLSOptions(options: TlsOptions): TlsOptions;
}

export type Credentials = Pick<Endpoint, 'username' | 'password'>;

export function readEndpoint(RED: NodeAPI, config: Config, { username, password }: Credentials = {}): Endpoint {
  const text = readText('url', config.url).trim();
  // The text is not shown, as it may hold a password.
  const url = /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  if (!url) throw badInput('url must be like http://192.168.0.10 or https://192.168.0.10:8443.');
  if (url.username || url.password) throw badInput('url must hold no login. Enter it as the user name and password.');
  const tls = url.protocol === 'https:' && !isEmpty(config.tls) ? readTls(RED, config.tls) : undefined;
  return { url: new URL(url.origin), tls, username, password };
}

function readTls(RED: NodeAPI, id: unknown): TlsOptions {
  const node = RED.nodes.getNode(String(id)) as TlsConfig | null;
  if (node?.type !== 'tls-config' || !node.valid) throw badInput('Its TLS settings are missing or faulty. Open them.');
  const { ca, cert, key, passphrase, servername, rejectUnauthorized } = node.addTLSOptions({});
  return { ca: asPem(ca), cert, key, passphrase, servername, rejectUnauthorized };
}

/** The module's certificate files are DER, which Node.js would silently ignore as a CA. */
function asPem(ca: TlsOptions['ca']): TlsOptions['ca'] {
  return Buffer.isBuffer(ca) && !ca.includes('-----BEGIN') ? new X509Certificate(ca).toString() : ca;
}
