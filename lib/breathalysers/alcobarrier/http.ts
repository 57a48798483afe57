import http, { type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import https from 'node:https';
import { isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import { unlessAborted } from '../../base/abort';
import { knownAs } from '../../base/certainty';
import { FieldError, toFieldError, withNote } from '../../base/errors';
import { HostName } from './host-name';
import { MAX_BYTES, textOf, tryJson, unusable } from './json';

export interface Endpoint {
  url: URL;
  /** In place of the URL's, for a simulator that is not listening yet. */
  port?: Promise<number>;
  tls?: Pick<ConnectionOptions, 'ca' | 'cert' | 'key' | 'pfx' | 'passphrase' | 'servername' | 'rejectUnauthorized'>;
  username?: string;
  password?: string;
}

export interface Request {
  method: 'GET' | 'HEAD' | 'POST' | 'DELETE';
  path: string;
  body?: Buffer;
  headers?: Record<string, string>;
  /** It changes nothing, so it may be sent again. */
  harmless: boolean;
  /** Called once there is a socket. If it throws, nothing is sent. */
  beforeSending?: () => void;
}

export interface Answer {
  headers: IncomingHttpHeaders;
  body: Buffer;
}

/** An answer with a status other than 200: the module is there, and did not carry out the request. */
export class HttpRefusal extends FieldError {
  readonly #status: number;

  constructor(status: number, message: string) {
    super('REJECTED', message);
    this.#status = status;
  }

  get status(): number {
    return this.#status;
  }
}

/** A module has four to eight sockets for all its clients. Ours serve the status, a running test, and all else. */
const MAX_SOCKETS = 3;
const IDLE_SOCKET_MS = 8000;
const TCP_KEEP_ALIVE_MS = 5000;
/** For each of a name's addresses. Node's own 250 ms is less than a slow link or a stalled event loop takes. */
const CONNECT_TRY_MS = 4500;

const CURES: Record<number, string> = {
  400: 'It does not understand the request.',
  401: 'Check the user name and the password.',
  403: 'Check the login, and what this user is allowed.',
  404: 'It has no such file.',
  422: 'It can’t do this now.',
  501: 'This file does not allow that.',
};

/** Speaks HTTP to one module. It follows no redirect, so credentials go nowhere but to the configured address. */
export class HttpClient {
  /** When anything last came from the module, by `performance.now()`. */
  heardAt = -Infinity;
  private readonly agent: http.Agent;
  private readonly host: HostName | undefined;

  constructor(private readonly endpoint: Endpoint) {
    const { tls, url } = endpoint;
    this.host = isIP(url.hostname.replace(/^\[|\]$/g, '')) ? undefined : new HostName(url.hostname);
    const options = {
      ...{ keepAlive: true, maxSockets: MAX_SOCKETS, timeout: IDLE_SOCKET_MS },
      ...{ lookup: this.host?.lookup, autoSelectFamilyAttemptTimeout: CONNECT_TRY_MS },
    };
    // Each request reports a failure to listen.
    endpoint.port?.catch(() => undefined);
    this.agent = this.isSecure
      ? new https.Agent({ ...options, ...tls, rejectUnauthorized: tls?.rejectUnauthorized !== false })
      : new http.Agent(options);
  }

  get name(): string {
    return `The Alcobarrier at ${this.endpoint.url.origin}`;
  }

  /** Finds the module's address. That is left to the resolver's own limits, and is no part of the time to answer. */
  async locate(signal: AbortSignal): Promise<void> {
    if (!this.host) return;
    await unlessAborted(this.host.resolve(), signal).catch((error: unknown) => {
      throw this.explain(error);
    });
  }

  /** The whole of an answer with status 200. */
  async fetch(request: Request, signal: AbortSignal): Promise<Answer> {
    const head = { headers: {} };
    const body = await readAll(this.stream(request, signal, head));
    return { ...head, body };
  }

  /** Gives the body of an answer with status 200, piece by piece. Aborting `signal` ends it with that reason. */
  async *stream(request: Request, signal: AbortSignal, head = { headers: {} }): AsyncGenerator<Buffer> {
    const progress = { sent: false };
    try {
      const response = await this.open(request, signal, progress);
      if (response.statusCode !== 200) throw await this.refusal(response);
      head.headers = response.headers;
      for await (const chunk of response as AsyncIterable<Buffer>) {
        this.heardAt = performance.now();
        yield chunk;
      }
    } catch (thrown) {
      if (thrown instanceof HttpRefusal) throw thrown;
      const error = signal.aborted ? toFieldError(signal.reason) : this.explain(thrown);
      if (!progress.sent && !signal.aborted) throw knownAs('unsent', error);
      throw progress.sent && !request.harmless ? withNote(error, 'The request may have been carried out.') : error;
    }
  }

  /** After the module has restarted, the sockets that were kept for later are dead, and its address may be another. */
  dropIdleSockets(): void {
    this.host?.forget();
    for (const socket of Object.values(this.agent.freeSockets).flat()) socket?.destroy();
  }

  close(): void {
    this.agent.destroy();
  }

  private get isSecure(): boolean {
    return this.endpoint.url.protocol === 'https:';
  }

  private async open(request: Request, signal: AbortSignal, progress: { sent: boolean }): Promise<IncomingMessage> {
    const { url, tls, username = '', password = '' } = this.endpoint;
    const { method, path, body } = request;
    const port = (await this.endpoint.port) ?? url.port;
    signal.throwIfAborted();
    const headers = {
      ...request.headers,
      ...(method !== 'GET' && method !== 'HEAD' && { 'Content-Length': body?.length ?? 0 }),
      // A module may redirect a request that does not use its own name.
      ...(this.isSecure && tls?.servername && { Host: url.port ? `${tls.servername}:${url.port}` : tls.servername }),
    };
    const auth = username || password ? `${username}:${password}` : undefined;
    return new Promise((resolve, reject) => {
      const outgoing = (this.isSecure ? https : http).request(url, {
        agent: this.agent,
        port,
        method,
        path,
        headers,
        auth,
      });
      let answered = false;
      const abort = (): void => {
        reject(toFieldError(signal.reason));
        // A reset, unlike a close, discards a command that the network has not delivered yet.
        const { socket } = outgoing;
        if (!answered && !this.isSecure && socket && !socket.connecting && !socket.destroyed) socket.resetAndDestroy();
        outgoing.destroy();
      };
      signal.addEventListener('abort', abort);
      outgoing.on('close', () => {
        signal.removeEventListener('abort', abort);
        // After status 101 Node.js closes the request with neither an answer nor an error.
        reject(unusable('something that is not an answer'));
      });
      outgoing.on('response', (response) => {
        answered = true;
        response.socket.setKeepAlive(true, TCP_KEEP_ALIVE_MS);
        resolve(response);
      });
      outgoing.on('error', (error) => {
        // The module may close a kept socket just as a request sets out.
        const again = outgoing.reusedSocket && request.harmless && !answered && !signal.aborted;
        if (again) resolve(this.open(request, signal, progress));
        else reject(error);
      });
      const send = (): void => {
        try {
          signal.throwIfAborted();
          request.beforeSending?.();
          progress.sent = true;
          outgoing.end(body);
        } catch (error) {
          reject(toFieldError(error));
          outgoing.destroy();
        }
      };
      // What is written to a socket that is still connecting would leave whenever that ends.
      outgoing.on('socket', (socket) => {
        if (socket.connecting) socket.once(this.isSecure ? 'secureConnect' : 'connect', send);
        else send();
      });
    });
  }

  private async refusal(response: IncomingMessage): Promise<HttpRefusal> {
    const { statusCode: status = 0, headers } = response;
    const body = await readAll(response).catch(() => '');
    const { Error: error, Command: command } = tryJson(body.toString()) ?? {};
    const said = [error, command].map(textOf).filter(Boolean).join(': ').slice(0, 200);
    const cure = headers.location
      ? `It redirects to ${headers.location.slice(0, 200)}. If that is the module, put its address in the connection.`
      : (CURES[status] ?? 'Check that the URL is that of its Ethernet module.');
    return new HttpRefusal(status, `${this.name} answered ${status}${said && ` (${said})`}. ${cure}`);
  }

  private explain(error: unknown): FieldError {
    if (error instanceof FieldError) return error;
    const { code } = error as NodeJS.ErrnoException;
    // The network's errors all have a code, and none is of these kinds.
    if (typeof code !== 'string' || error instanceof TypeError || error instanceof RangeError)
      return toFieldError(error);
    if (code.startsWith('HPE_')) return unusable('something that is not HTTP');
    return new FieldError('OFFLINE', `${this.name} can’t be reached (${code}). ${this.cureFor(code)}`);
  }

  private cureFor(code: string): string {
    if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') return 'Enter its name, such as ab1234567, as the TLS server name.';
    if (/ENOTFOUND|EAI_/.test(code)) return 'Check the host’s name, or give its IP address.';
    if (/ALERT/.test(code)) return 'Check the client certificate in the TLS settings.';
    if (/CERT|SIGNATURE/.test(code)) return 'Add the maker’s CA certificate to the TLS settings.';
    if (/EPROTO|WRONG_VERSION/.test(code)) return 'It may speak plain HTTP, even on port 443: try http://.';
    return 'Check the URL, the network and its power.';
  }
}

/** Passes on at most `MAX_BYTES`. */
export async function* limited(body: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > MAX_BYTES) throw unusable('an answer of over 1 MB');
    yield chunk;
  }
}

export async function readAll(body: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of limited(body)) chunks.push(chunk);
  return Buffer.concat(chunks);
}
