import { connect } from 'node:net';
import type { OpenTransport, Transport, TransportEvents } from './transport';

const CONNECT_TIMEOUT_MS = 4000;
const KEEP_ALIVE_MS = 5000;
const MAX_UNSENT_BYTES = 1 << 20;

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
      const socket = connect({ host, port, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS });
      const timer = setTimeout(() => socket.destroy(new Error('no answer')), CONNECT_TIMEOUT_MS);
      const abort = (): void => void socket.destroy();
      let reason = 'closed by the other side';
      let connected = false;

      signal.addEventListener('abort', abort);
      socket.on('data', (chunk) => events.data(chunk));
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
