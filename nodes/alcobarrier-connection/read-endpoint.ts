import { createPrivateKey, X509Certificate } from 'node:crypto';
import { createSecureContext } from 'node:tls';
import type { Node, NodeAPI } from 'node-red';
import type { Endpoint } from '../../lib/breathalysers/alcobarrier/http';
import { badInput, messageOf } from '../../lib/base/errors';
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
  const { ca, cert, key, pfx, passphrase, servername, rejectUnauthorized } = node.addTLSOptions({});
  const files = {
    ca: asPem('CA certificate', ca, certificateFromDer),
    cert: asPem('certificate', cert, certificateFromDer),
    key: asPem('private key', key, keyFromDer),
    pfx,
    passphrase,
  };
  try {
    createSecureContext(files);
  } catch (error) {
    throw badInput(`Its TLS files can’t be used (${messageOf(error)}). Check them and their passphrase.`);
  }
  return { ...files, servername, rejectUnauthorized };
}

/** The module's files are DER, which Node.js would silently ignore as a CA. An upload keeps only text, and spoils it. */
function asPem<T>(what: string, given: T, fromDer: (der: Buffer) => string): T | string {
  if ((typeof given !== 'string' && !Buffer.isBuffer(given)) || given.includes('-----BEGIN')) return given;
  try {
    return fromDer(Buffer.from(given));
  } catch {
    const cure = 'Upload it as PEM, or give the path of the DER file, which an upload spoils.';
    throw badInput(`The ${what} in its TLS settings is neither PEM nor whole DER. ${cure}`);
  }
}

function certificateFromDer(der: Buffer): string {
  return new X509Certificate(der).toString();
}

function keyFromDer(key: Buffer): string {
  const read = (type: 'pkcs8' | 'sec1'): string =>
    createPrivateKey({ key, format: 'der', type }).export({ type: 'pkcs8', format: 'pem' }).toString();
  try {
    return read('pkcs8');
  } catch {
    return read('sec1');
  }
}
