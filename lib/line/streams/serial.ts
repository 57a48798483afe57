import { readSync, writeSync } from 'node:fs';
import { realpath } from 'node:fs/promises';
import type { SerialPort } from 'serialport';
import { messageOf } from '../../base/errors';
import { isLocked } from './port-lock';
import type { SerialSettings } from './serial-settings';
import { serialPortLibrary } from './serialport';
import type { ByteStream, Capabilities, StreamEvents, Transport } from './transport';

type Port = Awaited<ReturnType<typeof SerialPort.binding.open>>;

const MAX_UNSENT_BYTES = 1 << 16;

/** Who holds each port of this process, by its real path. */
const holders = new Map<string, string>();

export const SERIAL: Capabilities = { drivesWire: true, networked: false, holdsConnection: false, mayEcho: true };

export class SerialTransport implements Transport {
  readonly capabilities = SERIAL;

  constructor(
    readonly name: string,
    private readonly settings: SerialSettings,
    private readonly owner: string,
  ) {}

  async open(events: StreamEvents): Promise<ByteStream> {
    const options = portOptions(this.name, this.settings, process.platform);
    const device = await realpath(options.path).catch(() => options.path);
    const holder = holders.get(device);
    if (holder !== undefined) {
      throw new Error(
        `Serial port ${this.name} is already used by the connection "${holder}". ` +
          'Let all devices on one line share one connection.',
      );
    }
    holders.set(device, this.owner);
    try {
      if (await isLocked(device)) throw new Error('another program has locked it');
      // The binding, unlike the stream above it, settles every call, also on a port that has gone.
      const port = await serialPortLibrary().binding.open(options);
      return new OpenPort(port, events, () => holders.delete(device));
    } catch (error) {
      holders.delete(device);
      const reason = messageOf(error).replace(/^Error:? /, '');
      throw new Error(`Cannot open serial port ${this.name} (${reason}). ${cureFor(reason, this.name)}`, {
        cause: error,
      });
    }
  }
}

/** What serialport must be given to open this port on this system. */
export function portOptions(
  path: string,
  settings: SerialSettings,
  platform: string,
): SerialSettings & { path: string } {
  // serialport puts \\.\ before the name itself.
  if (platform === 'win32') return { ...settings, path: path.replace(/^\\\\\.\\/, '') };
  // Only Windows has 1.5 stop bits. A receiver takes two as well, as a stop bit is only the idle line.
  return { ...settings, path, stopBits: settings.stopBits === 1.5 ? 2 : settings.stopBits };
}

function cureFor(reason: string, path: string): string {
  if (process.platform !== 'win32' && /\bCOM\d+$/i.test(path)) {
    return 'That is a Windows name. On this system a port is a path such as /dev/ttyUSB0.';
  }
  if (/permission/i.test(reason)) return 'Add the user that runs Node-RED to the dialout group.';
  if (/lock|busy|denied/i.test(reason)) return 'The port is in use: close the other program or node that holds it.';
  return 'Check the path and that the adapter is plugged in.';
}

/** On Linux and macOS the port is a non-blocking file, and using it directly spares each frame two trips to a thread. */
class OpenPort implements ByteStream {
  private readonly buffer = Buffer.allocUnsafe(4096);
  private written: Promise<void> = Promise.resolve();
  private unsent = 0;

  constructor(
    private readonly port: Port,
    private readonly events: StreamEvents,
    private readonly release: () => void,
  ) {
    this.read().catch(this.fail);
  }

  write(bytes: Buffer): void {
    const rest = this.unsent === 0 ? bytes.subarray(this.writeAtOnce(bytes)) : bytes;
    if (rest.length === 0) return;
    this.unsent += rest.length;
    this.written = this.written
      .then(() => this.port.write(rest))
      .then(() => void (this.unsent -= rest.length), this.fail);
    if (this.unsent > MAX_UNSENT_BYTES) this.fail('it takes no more bytes');
  }

  async close(): Promise<void> {
    await this.port.close().catch(() => undefined);
    this.release();
  }

  private readonly fail = (error: unknown): void => this.events.lost(messageOf(error));

  /** How many bytes the port took. The binding then meets, and reports, whatever stopped the rest. */
  private writeAtOnce(bytes: Buffer): number {
    const { port } = this;
    try {
      return 'poller' in port && port.fd !== null ? writeSync(port.fd, bytes) : 0;
    } catch {
      return 0;
    }
  }

  private async read(): Promise<void> {
    while (this.port.isOpen) {
      const length = await this.nextBytes();
      if (length > 0) this.events.data(Buffer.from(this.buffer.subarray(0, length)));
    }
  }

  private async nextBytes(): Promise<number> {
    const { port, buffer } = this;
    if (!('poller' in port)) return (await port.read(buffer, 0, buffer.length)).bytesRead;
    await new Promise<void>((resolve, reject) =>
      port.poller.once('readable', (error) => (error ? reject(error) : resolve())),
    );
    try {
      const length = readSync(port.fd ?? -1, buffer);
      // A port that has hung up is readable for ever, and gives nothing.
      if (length === 0) throw new Error('it hung up');
      return length;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EAGAIN') return 0;
      throw error;
    }
  }
}
