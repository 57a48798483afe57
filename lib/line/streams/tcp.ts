import { connect, isIP } from 'node:net';
import { messageOf } from '../../base/errors';
import { PatientTimer } from '../../base/patient-timer';
import { type Address, describeAddress, lookUp } from './address';
import type { ByteStream, Capabilities, StreamEvents, Transport } from './transport';

/** For each of a name's addresses. Looking up the name is left to the resolver's own limits. */
const CONNECT_TIMEOUT_MS = 4000;
const KEEP_ALIVE_MS = 5000;
const MAX_UNSENT_BYTES = 1 << 20;

/** Shared by all sockets, as each read is copied out before the next. */
const READ_BUFFER = Buffer.allocUnsafe(16_384);

export const TCP: Capabilities = { drivesWire: false, networked: true, holdsConnection: true, mayEcho: true };

export class TcpTransport implements Transport {
  readonly capabilities = TCP;
  readonly name: string;

  constructor(private readonly address: Address) {
    this.name = describeAddress(address);
  }

  /** Node's own trying of several addresses gives each 250 ms, which a slow link or a stalled event loop exceeds. */
  async open(events: StreamEvents, signal: AbortSignal): Promise<ByteStream> {
    const { host, port } = this.address;
    const reasons = new Set<string>();
    for (const ip of isIP(host) ? [host] : await lookUp(host, signal)) {
      signal.throwIfAborted();
      try {
        return await dial({ host: ip, port }, events, signal);
      } catch (error) {
        reasons.add(messageOf(error));
      }
    }
    const cure = 'Check the host, the port and the network.';
    throw new Error(`Cannot connect to ${this.name} (${[...reasons].join(', ')}). ${cure}`);
  }
}

function dial({ host, port }: Address, events: StreamEvents, signal: AbortSignal): Promise<ByteStream> {
  return new Promise((resolve, reject) => {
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
    const timer = new PatientTimer(() => socket.destroy(new Error('no answer')), CONNECT_TIMEOUT_MS);
    const abort = (): void => void socket.destroy();
    let reason = 'closed by the other side';
    let connected = false;

    signal.addEventListener('abort', abort);
    socket.on('error', (error: NodeJS.ErrnoException) => (reason = error.code ?? error.message));
    socket.on('end', () => events.lost(reason));
    socket.on('close', () => {
      timer.clear();
      signal.removeEventListener('abort', abort);
      if (connected) events.lost(reason);
      else reject(new Error(reason));
    });
    socket.on('connect', () => {
      timer.clear();
      connected = true;
      resolve({
        write(bytes) {
          if (socket.writableLength > MAX_UNSENT_BYTES) socket.destroy(new Error('the other side stopped reading'));
          else socket.write(bytes);
        },
        cork: () => socket.cork(),
        uncork: () => socket.uncork(),
        close(discard) {
          if (discard && !socket.destroyed) socket.resetAndDestroy();
          else socket.destroy();
          return Promise.resolve();
        },
      });
    });
  });
}
