import { realpath } from 'node:fs/promises';
import { SerialPort } from 'serialport';
import { messageOf } from '../errors';
import type { SerialSettings } from './timing';
import type { OpenTransport, Transport, TransportEvents } from './transport';

type Port = Awaited<ReturnType<typeof SerialPort.binding.open>>;

const HANG_UP_CHECK_MS = 2000;
const MAX_UNSENT_BYTES = 1 << 16;

/** Who holds each port of this process, by its real path. */
const holders = new Map<string, string>();

export class SerialTransport implements Transport {
  readonly kind = 'serial';

  constructor(
    readonly name: string,
    private readonly settings: SerialSettings,
    private readonly owner: string,
  ) {}

  async open(events: TransportEvents): Promise<OpenTransport> {
    const device = await realpath(this.name).catch(() => this.name);
    const holder = holders.get(device);
    if (holder !== undefined) {
      throw new Error(
        `Serial port ${this.name} is already used by the connection "${holder}". ` +
          'Let all devices on one line share one connection.',
      );
    }
    holders.set(device, this.owner);
    try {
      // The binding, unlike the stream above it, settles every call, also on a port that has gone.
      const port = await SerialPort.binding.open({ path: this.name, ...this.settings });
      return new OpenPort(port, events, () => holders.delete(device));
    } catch (error) {
      holders.delete(device);
      const reason = messageOf(error).replace(/^Error:? /, '');
      throw new Error(`Cannot open serial port ${this.name} (${reason}). ${cureFor(reason)}`, { cause: error });
    }
  }
}

function cureFor(reason: string): string {
  if (/permission/i.test(reason)) return 'Add the user that runs Node-RED to the dialout group.';
  if (/lock|busy|denied/i.test(reason)) return 'The port is in use: close the other program or node that holds it.';
  return 'Check the path and that the adapter is plugged in.';
}

class OpenPort implements OpenTransport {
  private written: Promise<void> = Promise.resolve();
  private unsent = 0;
  private readonly watchdog: NodeJS.Timeout | undefined;

  constructor(
    private readonly port: Port,
    private readonly events: TransportEvents,
    private readonly release: () => void,
  ) {
    this.read().catch(this.fail);
    // A read that begins after a hang-up gets no bytes and no error, for ever; any ioctl fails.
    if (process.platform === 'linux') {
      this.watchdog = setInterval(() => void port.getBaudRate().catch(this.fail), HANG_UP_CHECK_MS);
    }
  }

  write(bytes: Buffer): void {
    const send = (): Promise<void> => this.port.write(bytes).then(() => void (this.unsent -= bytes.length), this.fail);
    this.written = this.unsent === 0 ? send() : this.written.then(send);
    this.unsent += bytes.length;
    if (this.unsent > MAX_UNSENT_BYTES) this.fail('it takes no more bytes');
  }

  async close(): Promise<void> {
    clearInterval(this.watchdog);
    await this.port.close().catch(() => undefined);
    this.release();
  }

  private readonly fail = (error: unknown): void => this.events.lost(messageOf(error));

  private async read(): Promise<void> {
    const buffer = Buffer.allocUnsafe(4096);
    while (this.port.isOpen) {
      const { bytesRead } = await this.port.read(buffer, 0, buffer.length);
      this.events.data(Buffer.from(buffer.subarray(0, bytesRead)));
    }
  }
}
