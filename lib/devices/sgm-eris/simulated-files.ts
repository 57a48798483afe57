import { NO_BYTES } from '../../base/bytes';
import { DEVICE_FAILURE, ILLEGAL_VALUE } from '../../protocols/modbus/frames/exceptions';
import { type FunctionHandler, ExceptionAnswer } from '../../protocols/modbus/server/simulator-functions';
import type { ArchiveFormat } from './archive-format';
import * as functions from './functions';
import type { SimulatedChannel } from './simulated-channel';

const { PORTION_BYTES, LAST_PORTION } = functions;
const IDLE_CLOSE_MS = 5000;
const ARCHIVE_INTERVAL_MS = 60_000;

/** A Buffer is one. */
export interface SimulatedFile {
  readonly length: number;
  subarray(start: number, end: number): Buffer;
}

/** A channel's archive with this many records so far, and one more each minute. It is worked out as it is read. */
export function channelArchive(channel: SimulatedChannel, format: ArchiveFormat, records: number): SimulatedFile {
  const { note: size } = format.sizes;
  const header = format.encodeHeader(channel.number, channel.sensor.config, channel.sensor.thresholds);
  const minutes = (): number => Math.floor(Date.now() / ARCHIVE_INTERVAL_MS);
  const firstMinute = minutes() - records + 1;
  const noteAt = (index: number): Buffer => {
    const time = (firstMinute + index) * ARCHIVE_INTERVAL_MS;
    const tenths = channel.tenthsAt(time);
    return format.encodeNote(time, channel.number, tenths, channel.thresholdsPassed(tenths).at(-1) ?? 'none');
  };
  return {
    get length() {
      const room = Math.floor((LAST_PORTION * PORTION_BYTES - header.length) / size);
      return header.length + size * Math.min(Math.max(minutes() - firstMinute + 1, 0), room);
    },
    subarray(start, end) {
      const first = Math.max(Math.floor((start - header.length) / size), 0);
      const count = Math.ceil((end - header.length) / size) - first;
      const bytes = Buffer.concat([header, ...Array.from({ length: count }, (_, index) => noteAt(first + index))]);
      return bytes.subarray(start - first * size, end - first * size);
    },
  };
}

/** The simulated controller's disk, and the functions that reach it. */
export class SimulatedFiles {
  readonly byName = new Map<string, SimulatedFile>();
  /** An open archive keeps its length: new records wait in another file until it is closed. */
  private opened: { name: string; length: number; usedAt: number } | undefined;

  constructor(
    private readonly firstPortion: number,
    private readonly onDeleted: (name: string) => void,
  ) {}

  get open(): { name: string; length: number; usedAt: number } | undefined {
    return this.opened && Date.now() - this.opened.usedAt < IDLE_CLOSE_MS ? this.opened : undefined;
  }

  close(): void {
    this.opened = undefined;
  }

  handlers(): [number, FunctionHandler][] {
    const lengthAnswer = (request: Buffer): Buffer => {
      const answer = Buffer.alloc(5, request.readUInt8(0));
      answer.writeUInt32LE(this.byName.get(nameIn(request))?.length ?? functions.NO_FILE, 1);
      return answer;
    };
    const open: FunctionHandler = (request) => {
      const name = nameIn(request);
      const file = this.byName.get(name);
      this.opened = file && { name, length: file.length, usedAt: Date.now() };
      return lengthAnswer(request);
    };
    const close: FunctionHandler = (request) => {
      this.close();
      return request;
    };
    return [
      [functions.FILE_LENGTH, lengthAnswer],
      [functions.OPEN_FILE, open],
      [functions.CLOSE_FILE, close],
      [functions.READ_PORTION, (request) => this.portion(request)],
      [functions.DELETE_FILE, (request) => this.delete(this.open?.name ?? nameIn(request))],
    ];
  }

  private portion(request: Buffer): Buffer {
    const { open } = this;
    const file = open && this.byName.get(open.name);
    if (!open || !file) throw new ExceptionAnswer(DEVICE_FAILURE);
    open.usedAt = Date.now();
    const start = (request.readUInt16LE(1) - this.firstPortion) * PORTION_BYTES;
    const end = Math.min(start + PORTION_BYTES, open.length);
    const bytes = start >= 0 && start < end ? file.subarray(start, end) : NO_BYTES;
    return Buffer.concat([request, Buffer.of(bytes.length & 0xff, bytes.length >> 8), bytes]);
  }

  private delete(name: string): Buffer {
    this.close();
    if (!this.byName.delete(name)) return Buffer.of(functions.DELETE_FILE, functions.NOTHING_TO_DELETE);
    this.onDeleted(name);
    return Buffer.of(functions.DELETE_FILE);
  }
}

function nameIn(request: Buffer): string {
  if (request.length !== request.readUInt8(1) + 3 || request.at(-1) !== 0) throw new ExceptionAnswer(ILLEGAL_VALUE);
  return request.toString('latin1', 2, request.length - 1);
}
