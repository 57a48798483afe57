// An archive file is a run of two C structures without checksums: headers, which give a channel's settings, and notes.
import type { TimeZone } from '../../base/time-zone';
import { type ErisSettings, MAX_CHANNELS } from './settings';

/** By their codes. Where the channel's state has a flag for an event, it has that flag's name. */
export const EVENTS = [
  'none',
  'sensorBreak',
  'threshold1',
  'threshold2',
  'overRange',
  'service',
  'noLink',
  'normal',
  'powerOn',
  'powerOff',
  'clockReset',
  'adcFault',
  'muted',
  'warning',
  'sensorFault',
  'lowSignal',
  'beamBlocked',
  'offLine',
  'noSensorLink',
] as const;
export type EventName = (typeof EVENTS)[number];

/** Events of the controller itself, whose notes have no channel or value. */
const CONTROLLER_EVENTS: readonly EventName[] = ['powerOn', 'powerOff', 'clockReset'];

export const EVENT_FILE = 'NS.arh';
export const channelFile = (channel: number): string => `ch${channel}.arh`;

/** What a header says of its channel. */
export interface Setup {
  /** The gas in the low four bits and the unit in the high four, as in the module's settings. */
  config: number;
  /** As the channel's registers hold them. A cursor of release 0.1.0 has none. */
  thresholds: [number, number] | undefined;
}

export interface Header {
  kind: 'header';
  channel: number;
  setup: Setup;
}

export interface Note {
  kind: 'note';
  seconds: number;
  channel: number;
  tenths: number;
  event: EventName;
}

export function hasChannel({ event, channel }: Pick<Note, 'event' | 'channel'>): boolean {
  return !CONTROLLER_EVENTS.includes(event) && channel >= 1 && channel <= MAX_CHANNELS;
}

const NOTE_MARK = 0xfc;
const HEADER_TEXT = Buffer.from('ARH');
const HEADER_LIMITS = 6;
const SECONDS_TO_2000 = Date.UTC(2000, 0) / 1000;

/** Reads and writes the structures as the profile's settings lay them out. Channels count from 1 here. */
export class ArchiveFormat {
  readonly sizes: { header: number; note: number };
  private readonly at: { time: number; channel: number; value: number; event: number; limits: number };

  constructor(
    private readonly settings: ErisSettings,
    private readonly zone: TimeZone,
  ) {
    const { archiveIntSize: int, archiveAlignment } = settings;
    const align = (offset: number, size: number): number => {
      const step = Math.min(size, archiveAlignment);
      return Math.ceil(offset / step) * step;
    };
    const time = align(1, 4);
    const value = align(time + 5, int);
    this.at = { time, channel: time + 4, value, event: value + int, limits: align(HEADER_LIMITS, int) };
    this.sizes = { header: this.at.limits + 2 * int, note: align(this.at.event + 1, 4) };
  }

  /** The entry that begins at `start`, if its bytes can be one. `owner` is the channel whose own file this is. */
  decode(bytes: Buffer, start: number, owner: number | undefined): Header | Note | undefined {
    // The manual gives no header mark. A note's time can spell the letters too, but its top byte is then no channel.
    const isHeader =
      start + this.sizes.header <= bytes.length &&
      HEADER_TEXT.compare(bytes, start + 1, start + 4) === 0 &&
      (bytes[start] !== NOTE_MARK || bytes.readUInt8(start + 4) <= MAX_CHANNELS);
    if (!isHeader) return this.decodeNote(bytes, start, owner);
    const channel = owner ?? bytes.readUInt8(start + 4) + 1 - this.settings.archiveFirstChannel;
    const int = this.settings.archiveIntSize;
    const limit = (index: number): number => this.read(bytes, start + this.at.limits + index * int, int) % 0x10000;
    return { kind: 'header', channel, setup: { config: bytes.readUInt8(start + 5), thresholds: [limit(0), limit(1)] } };
  }

  timestampOf(seconds: number): number {
    const { archiveTime } = this.settings;
    if (archiveTime === 'utc1970') return seconds * 1000;
    return this.zone.fromWallMs((seconds + (archiveTime === 'local2000' ? SECONDS_TO_2000 : 0)) * 1000);
  }

  encodeHeader(channel: number, config: number, limits: readonly number[]): Buffer {
    const bytes = Buffer.alloc(this.sizes.header);
    const { archiveIntSize: int, archiveFirstChannel } = this.settings;
    bytes.set([0xfd, ...HEADER_TEXT, channel - 1 + archiveFirstChannel, config]);
    limits.forEach((limit, index) => this.write(bytes, this.at.limits + index * int, int, limit));
    return bytes;
  }

  encodeNote(timestamp: number, channel: number, tenths: number, event: EventName): Buffer {
    const { archiveTime, archiveIntSize, archiveFirstChannel } = this.settings;
    const shown = timestamp + (archiveTime === 'utc1970' ? 0 : this.zone.offsetMs(timestamp));
    const bytes = Buffer.alloc(this.sizes.note);
    bytes[0] = NOTE_MARK;
    this.write(bytes, this.at.time, 4, Math.floor(shown / 1000) - (archiveTime === 'local2000' ? SECONDS_TO_2000 : 0));
    bytes[this.at.channel] = channel - 1 + archiveFirstChannel;
    this.write(bytes, this.at.value, archiveIntSize, tenths);
    bytes[this.at.event] = EVENTS.indexOf(event);
    return bytes;
  }

  private decodeNote(bytes: Buffer, start: number, owner: number | undefined): Note | undefined {
    if (bytes[start] !== NOTE_MARK || start + this.sizes.note > bytes.length) return undefined;
    const event = EVENTS[bytes.readUInt8(start + this.at.event)];
    const code = bytes.readUInt8(start + this.at.channel);
    const channel = owner ?? code + 1 - this.settings.archiveFirstChannel;
    const seconds = this.read(bytes, start + this.at.time, 4);
    const tenths = this.read(bytes, start + this.at.value, this.settings.archiveIntSize);
    if (!event || seconds === 0xffffffff || tenths > 0xffff) return undefined;
    // A channel's own file is read whether the controller counts channels from 0 or from 1.
    const fits = owner
      ? code === owner || code === owner - 1
      : CONTROLLER_EVENTS.includes(event) || event === 'muted' || hasChannel({ event, channel });
    return fits ? { kind: 'note', seconds, channel, tenths, event } : undefined;
  }

  private read(bytes: Buffer, at: number, size: number): number {
    return this.settings.archiveByteOrder === 'big' ? bytes.readUIntBE(at, size) : bytes.readUIntLE(at, size);
  }

  private write(bytes: Buffer, at: number, size: number, value: number): void {
    if (this.settings.archiveByteOrder === 'big') bytes.writeUIntBE(value, at, size);
    else bytes.writeUIntLE(value, at, size);
  }
}
