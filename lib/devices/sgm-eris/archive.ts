// The controller's archive files as one run of records.
import type { ArchiveQuery, ArchiveRecord, ArchiveStep } from '../../operations/archive';
import { RecordTimes, splitCursor } from '../../operations/record-times';
import { TimeZone } from '../../base/time-zone';
import { badInput } from '../../base/errors';
import { isEmpty, readChoice, readInteger } from '../../base/input';
import type { ModbusDevice } from '../../protocols/modbus/client/device';
import { formatPart, parsePart, SentNotes } from './archive-cursor';
import { ArchiveFile, type Position } from './archive-file';
import { ArchiveFormat, channelFile, EVENT_FILE, type EventName, hasChannel, type Note } from './archive-format';
import { channelsOf, MAX_CHANNELS, settingsOf } from './settings';

/** With any other event the value is no measurement. */
const MEASURING: readonly EventName[] = ['none', 'threshold1', 'threshold2', 'normal', 'warning'];
const LEVEL_BITS = 0x7fff;

/** A note that is next in its file. */
interface Entry {
  note: Note;
  position: Position;
  timestamp: number;
}

/** One file as a download goes through it. */
class FileReader {
  next: Entry | undefined;
  readonly sent: SentNotes<Entry>;
  private readonly notes: AsyncGenerator<[Note, Position], void>;
  private readonly times: RecordTimes;
  /** The moment of the cursor's own note, while the download is to begin with that. */
  private resumedAt: number | undefined;

  constructor(
    readonly file: ArchiveFile,
    private readonly format: ArchiveFormat,
    zone: TimeZone,
    cursor: string | undefined,
    signal: AbortSignal,
  ) {
    const { place, secondPass } = splitCursor(cursor ?? '');
    const { position, sent = [] } = cursor === undefined ? {} : parsePart(place);
    this.times = new RecordTimes(zone);
    const moment = position && this.times.resume(format.timestampOf(position.seconds), secondPass);
    if (sent.length > 0) this.resumedAt = moment;
    this.sent = new SentNotes(sent);
    this.notes = file.notes(position, signal, sent.length > 0);
  }

  async advance(): Promise<ArchiveStep> {
    const [note, position] = (await this.notes.next()).value ?? [];
    const losses = this.file.takeLosses();
    if (losses.overrun) this.sent.forgetEarlier();
    const known = losses.overrun ? undefined : this.resumedAt;
    this.resumedAt = undefined;
    this.next = note &&
      position && {
        note,
        position,
        timestamp: known ?? this.times.next(this.format.timestampOf(note.seconds), note.event === 'none'),
      };
    return losses;
  }

  /** Counts the entry as sent, and gives this file's part of the cursor. */
  pass(entry: Entry): string {
    const { place, sent } = this.sent.pass(entry);
    return this.times.cursorFor(formatPart({ name: this.file.name, position: place.position, sent }), place.timestamp);
  }
}

/** Merges the files by time. Each keeps its own order, also where the clock was set back. */
export async function* readArchive(device: ModbusDevice, query: ArchiveQuery): AsyncGenerator<ArchiveStep> {
  const settings = settingsOf(device.options.profile);
  const zone = settings.archiveTime === 'utc1970' ? new TimeZone('UTC') : device.options.zone;
  const format = new ArchiveFormat(settings, zone);
  const parts = new Map(query.cursor?.split(',').map((part) => [parsePart(splitCursor(part).place).name, part]));
  const readers = filesFor(device, format, query.options).map(
    (file) => new FileReader(file, format, zone, parts.get(file.name), query.signal),
  );
  const sum = (field: 'done' | 'total'): number => readers.reduce((bytes, { file }) => bytes + file[field], 0);
  const timeOf = ({ next }: FileReader): number => next?.timestamp ?? Infinity;

  yield { progress: 0 };
  for (const reader of readers) yield await reader.advance();
  for (;;) {
    const reader = readers.reduce((oldest, other) => (timeOf(other) < timeOf(oldest) ? other : oldest));
    const entry = reader.next;
    if (!entry) return;
    const progress = sum('done') / sum('total');
    const isNew = !reader.sent.wasSent(entry.position);
    if (isNew && entry.timestamp > query.to) {
      reader.sent.holdBack(entry);
      yield { progress };
    } else {
      parts.set(reader.file.name, reader.pass(entry));
      yield { record: isNew ? recordOf(device, entry) : undefined, cursor: [...parts.values()].join(), progress };
    }
    yield await reader.advance();
  }
}

function filesFor(device: ModbusDevice, format: ArchiveFormat, options: Record<string, unknown>): ArchiveFile[] {
  if (readChoice('archive', options.archive, ['channels', 'events'], 'channels') === 'events') {
    if (!isEmpty(options.channel)) throw badInput('The event archive is one for all channels. Remove channel.');
    return [new ArchiveFile(device, format, EVENT_FILE)];
  }
  const channels = isEmpty(options.channel)
    ? channelsOf(settingsOf(device.options.profile))
    : [readInteger('channel', options.channel, { min: 1, max: MAX_CHANNELS })];
  return channels.map((channel) => new ArchiveFile(device, format, channelFile(channel), channel));
}

function recordOf(device: ModbusDevice, { note, position, timestamp }: Entry): ArchiveRecord {
  const { channel, event, tenths } = note;
  if (!hasChannel(note)) return { timestamp, event };
  const { config, thresholds } = position.setups.get(channel) ?? {};
  const measured = MEASURING.includes(event);
  const name = (point: string, code: number): unknown => device.map.points.find(point)?.interpret(code).value ?? null;
  // As in the channel's registers, the top bit is the direction, and 0 switches a threshold off.
  const level = (word = 0): number | null => (word & LEVEL_BITS) / 10 || null;
  return {
    timestamp,
    channel,
    event,
    [`concentration${channel}`]: measured ? tenths / 10 : null,
    [`gas${channel}`]: config === undefined ? null : name('gas1', config & 15),
    [`unit${channel}`]: config === undefined ? null : name('unit1', config >> 4),
    [`threshold1Level${channel}`]: level(thresholds?.[0]),
    [`threshold2Level${channel}`]: level(thresholds?.[1]),
    ...((!measured || event === 'warning') && { quality: { [`concentration${channel}`]: event } }),
  };
}
