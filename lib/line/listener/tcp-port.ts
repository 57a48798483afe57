import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { messageOf } from '../../base/errors';
import { type Address, describeAddress } from '../streams/address';
import { TCP } from '../streams/tcp';
import type { ByteStream, Transport } from '../streams/transport';
import { Client, CLIENT_CLOSED, type Peer } from './client';

/** A client that vanishes is found out by the system's probes, which begin after this long. */
const KEEP_ALIVE_MS = 5000;
const MAX_UNSENT_BYTES = 1 << 20;

const CURES: Record<string, string> = {
  EADDRINUSE: 'The port is in use: close the other program or listener that holds it, or choose another port.',
  EACCES: 'A port below 1024 needs a privilege: grant Node.js CAP_NET_BIND_SERVICE, or choose a higher port.',
  EADDRNOTAVAIL: 'This computer has no such address. Give one of its own, or 0.0.0.0 for all of them.',
};

/** A listening socket. Its own stream carries no bytes: each connection goes to `accept`. */
export class TcpPort implements Transport {
  readonly capabilities = TCP;
  /** Taken when the address has no port. */
  usualPort = 502;
  private boundPort: number | undefined;

  constructor(
    private readonly address: Pick<Address, 'host'> & Partial<Address>,
    private readonly accept: (socket: Socket) => void,
  ) {}

  get name(): string {
    return describeAddress({ host: this.address.host, port: this.boundPort ?? this.address.port ?? this.usualPort });
  }

  async open(): Promise<ByteStream> {
    const { host, port = this.usualPort } = this.address;
    const options = { noDelay: true, allowHalfOpen: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS };
    const server = createServer(options, this.accept);
    this.boundPort = undefined;
    try {
      await once(server.listen(port, host), 'listening');
    } catch (error) {
      const { code = messageOf(error) } = error as NodeJS.ErrnoException;
      const cure = CURES[code] ?? 'Check the host and the port.';
      throw new Error(`Cannot listen on ${this.name} (${code}). ${cure}`, { cause: error });
    }
    this.boundPort = (server.address() as AddressInfo).port;
    // One connection could not be accepted, as for lack of file handles. The socket still listens.
    server.on('error', () => undefined);
    return { write: () => undefined, close: () => new Promise((resolve) => server.close(() => resolve())) };
  }
}

/** Undefined for a socket that has ended already. */
export function addressOf({ remoteAddress, remotePort }: Socket): Address | undefined {
  if (remoteAddress === undefined || remotePort === undefined) return undefined;
  return { host: remoteAddress.replace(/^::ffff:(?=[\d.]+$)/i, ''), port: remotePort };
}

export function socketClient(socket: Socket, peer: Peer, onClose: (reason: string) => void): Client {
  const client: Client = new Client(peer, {
    write(bytes) {
      if (socket.writableLength <= MAX_UNSENT_BYTES) return socket.write(bytes);
      client.close('it stopped reading');
      return false;
    },
    throttle: (isThrottled) => void (isThrottled ? socket.pause() : socket.resume()),
    end: () => void socket.end(),
    close(reason) {
      socket.destroy();
      onClose(reason);
    },
  });
  socket.on('data', (chunk) => client.received(chunk));
  socket.on('drain', () => client.drained());
  socket.on('error', (error: NodeJS.ErrnoException) => client.close(error.code ?? error.message));
  socket.on('end', () => client.receivedEnd());
  socket.on('close', () => client.close(CLIENT_CLOSED));
  return client;
}
