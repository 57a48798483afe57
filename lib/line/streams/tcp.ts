import { connect } from 'node:net';
import type { OpenTransport, Transport, TransportEvents } from './transport';

const CONNECT_TIMEOUT_MS = 4000;
const KEEP_ALIVE_MS = 5000;
const MAX_UNSENT_BYTES = 1 << 20;

/** Shared by all sockets, as each read is copied out before the next. */
const READ_BUFFER = Buffer.allocUnsafe(16_384);

export class TcpTransport implements Transport {
  readonly kind = 'tcp';
  readonly name: string;

  constructor(
    private readonly host: string,
    private readonly port: number,
  ) {
    this.name = `${host}:${port}`;
  }

  open(events: TransportEvents, signal: AbortSignal): Promise<OpenTransport> {
    return new Promise((resolve, reject) => {
      const { host, port } = this;
      // Reading past the stream spares each answer an allocation outside the pool.
      const onread = {
        buffer: READ_BUFFER,
        callback(length: number): boolean {
          const chunk = Buffer.allocUnsafe(length);
          READ_BUFFER.copy(chunk, 0, 0, length);
          events.data(chunk);
          return true;
        },
      };
      const socket = connect({
        host,
        port,
        onread,
        noDelay: true,
        keepAlive: true,
        keepAliveInitialDelay: KEEP_ALIVE_MS,
      });
      const timer = setTimeout(() => socket.destroy(new Error('no answer')), CONNECT_TIMEOUT_MS);
      const abort = (): void => void socket.destroy();
      let reason = 'closed by the other side';
      let connected = false;

      signal.addEventListener('abort', abort);
      socket.on('error', (error: NodeJS.ErrnoException) => (reason = error.code ?? error.message));
      socket.on('end', abort);
      socket.on('close', () => {
        clearTimeout(timer);
        signal.removeEventListener('abort', abort);
        if (connected) events.lost(reason);
        else reject(new Error(`Cannot connect to ${this.name} (${reason}). Check the host, the port and the network.`));
      });
      socket.on('connect', () => {
        clearTimeout(timer);
        connected = true;
        resolve({
          write(bytes) {
            if (socket.writableLength > MAX_UNSENT_BYTES) socket.destroy(new Error('the other side stopped reading'));
            else socket.write(bytes);
          },
          close(discard) {
            if (discard && !socket.destroyed) socket.resetAndDestroy();
            else socket.destroy();
            return Promise.resolve();
          },
        });
      });
    });
  }
}
