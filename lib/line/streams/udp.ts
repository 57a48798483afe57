import { createSocket } from 'node:dgram';
import { isIP, isIPv6 } from 'node:net';
import { type Address, describeAddress, lookUp } from './address';
import type { ByteStream, Capabilities, StreamEvents, Transport } from './transport';

/** After this long without an answer a name is looked up again, as nothing else shows that its device has moved. */
const LOOK_UP_AGAIN_MS = 30_000;

export const UDP: Capabilities = {
  drivesWire: false,
  networked: true,
  holdsConnection: false,
  mayEcho: true,
  datagrams: true,
};

export class UdpTransport implements Transport {
  readonly capabilities = UDP;
  readonly name: string;

  constructor(private readonly address: Address) {
    this.name = `${describeAddress(address)} (UDP)`;
  }

  async open(events: StreamEvents, signal: AbortSignal): Promise<ByteStream> {
    const { host, port } = this.address;
    const [ip = host] = isIP(host) ? [host] : await lookUp(host, signal);
    signal.throwIfAborted();
    const socket = createSocket(isIPv6(ip) ? 'udp6' : 'udp4');
    // The system gives a connected socket only the datagrams from that address and port.
    const error = await new Promise<NodeJS.ErrnoException | undefined>((resolve) => {
      socket.once('error', resolve).connect(port, ip, resolve as () => void);
    });
    if (error) {
      socket.close();
      throw new Error(`Cannot reach ${this.name} (${error.code ?? error.message}). Check the host and the network.`);
    }

    let silence: NodeJS.Timeout | undefined;
    const fail = ({ code, message }: NodeJS.ErrnoException): void =>
      events.lost(code === 'ECONNREFUSED' ? 'nothing listens on that port' : (code ?? message));
    socket.on('error', fail).on('message', (datagram) => {
      clearTimeout(silence);
      silence = undefined;
      if (datagram.length > 0) events.data(datagram);
    });
    return {
      write(bytes) {
        if (ip !== host) silence ??= setTimeout(() => events.lost('it carried no answers'), LOOK_UP_AGAIN_MS);
        socket.send(bytes, (failure) => void (failure && fail(failure)));
      },
      close() {
        clearTimeout(silence);
        return new Promise((resolve) => socket.close(resolve));
      },
    };
  }
}
