// The controller's archive files as one run of records.
import type { ArchiveQuery, ArchiveRecord, ArchiveStep } from '../../operations/archive';
import { RecordTimes, splitCursor } from '../../operations/record-times';
import { TimeZone } from '../../base/time-zone';
import { badInput } from '../../base/errors';
import { isEmpty, readChoice, readInteger, show } from '../../base/input';
import type { ModbusDevice } from '../../protocols/modbus/client/device';
import { ArchiveFile, type Position } from './archive-file';
import { ArchiveFormat, channelFile, CONTROLLER_EVENTS, EVENT_FILE, type EventName, type Note } from './archive-format';
import { channelsOf, MAX_CHANNELS, settingsOf } from './settings';

/** With any other event the value is no measurement. */
const MEASURING: readonly EventName[] = ['none', 'threshold1', 'threshold2', 'normal', 'warning'];
/** A cursor has one of these for each file: its name, a note's offset and time, and pairs of channel and config. */
const CURSOR_PART = /^(\w{1,4}\.arh):(\d{1,8}):(\d{1,10}):((?:[\da-f]{4}){0,256})$/;

interface Head {
  file: ArchiveFile;
  notes: AsyncGenerator<[Note, Position], void>;
  next?: [Note, Position];
  times: RecordTimes;
  /** The moment of the next note; infinite when there is none. */
  timestamp: number;
}

/** Merges the files by time. Each keeps its own order, also where the clock was set back. */
export async function* readArchive(device: ModbusDevice, query: ArchiveQuery): AsyncGenerator<ArchiveStep> {
  const settings = settingsOf(device.options.profile);
  const zone = settings.archiveTime === 'utc1970' ? new TimeZone('UTC') : device.options.zone;
  const format = new ArchiveFormat(settings, zone);
  const parts = new Map(query.cursor?.split(',').map((part) => [parsePart(part).name, part]));
  const heads = filesFor(device, format, query.options).map((file): Head => {
    const part = parts.get(file.name);
    const after = part === undefined ? undefined : parsePart(part);
    const times = new RecordTimes(zone);
    if (after) times.resume(format.timestampOf(after.seconds), after.secondPass);
    return { file, notes: file.notes(after, query.signal), times, timestamp: Infinity };
  });
  const advance = async (head: Head): Promise<ArchiveStep> => {
    head.next = (await head.notes.next()).value ?? undefined;
    const note = head.next?.[0];
    head.timestamp = note ? head.times.next(format.timestampOf(note.seconds), note.event === 'none') : Infinity;
    return head.file.takeLosses();
  };
  const sum = (field: 'done' | 'total'): number => heads.reduce((bytes, { file }) => bytes + file[field], 0);

  yield { progress: 0 };
  for (const head of heads) yield await advance(head);
  for (;;) {
    const head = heads.reduce((oldest, other) => (other.timestamp < oldest.timestamp ? other : oldest));
    if (!head.next) return;
    const [note, position] = head.next;
    parts.set(head.file.name, head.times.cursorFor(formatPart(head.file.name, position), head.timestamp));
    yield {
      record: recordOf(device, head.timestamp, note, position.configs.get(note.channel)),
      cursor: [...parts.values()].join(),
      progress: sum('done') / sum('total'),
    };
    yield await advance(head);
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

function recordOf(device: ModbusDevice, timestamp: number, note: Note, config: number | undefined): ArchiveRecord {
  const { channel, event, tenths } = note;
  if (CONTROLLER_EVENTS.includes(event)) return { timestamp, event };
  const measured = MEASURING.includes(event);
  const name = (point: string, code: number): unknown => device.map.points.find(point)?.interpret(code).value ?? null;
  return {
    timestamp,
    channel,
    event,
    [`concentration${channel}`]: measured ? tenths / 10 : null,
    [`gas${channel}`]: config === undefined ? null : name('gas1', config & 15),
    [`unit${channel}`]: config === undefined ? null : name('unit1', config >> 4),
    ...((!measured || event === 'warning') && { quality: { [`concentration${channel}`]: event } }),
  };
}

function formatPart(name: string, { offset, seconds, configs }: Position): string {
  return `${name}:${offset}:${seconds}:${Buffer.from([...configs].flat()).toString('hex')}`;
}

function parsePart(part: string): Position & { name: string; secondPass: boolean } {
  const { place, secondPass } = splitCursor(part);
  const [, name, offset, seconds, pairs = ''] = CURSOR_PART.exec(place) ?? [];
  if (name === undefined) {
    throw badInput(`${show(part)} is not a cursor of this controller. Give the cursor of its last batch, or none.`);
  }
  const configs = (pairs.match(/..../g) ?? []).map((pair) => parseInt(pair, 16));
  return {
    name,
    secondPass,
    offset: Number(offset),
    seconds: Number(seconds),
    configs: new Map(configs.map((pair) => [pair >> 8, pair & 0xff])),
  };
}
