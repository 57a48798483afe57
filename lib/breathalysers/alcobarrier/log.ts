// The event log: a ring of 65,536 addresses, whose oldest 32 are erased whenever it fills.
import type { ArchiveRecord, ArchiveSource, ArchiveStep } from '../../operations/archive';
import { RecordTimes, splitCursor } from '../../operations/record-times';
import { type Outcome, testResult } from '../result';
import { badInput } from '../../base/errors';
import { isEmpty, readInteger, show } from '../../base/input';
import type { TimeZone } from '../../base/time-zone';
import { momentOf } from './clock';
import type { Commands } from './commands';
import { HttpRefusal } from './http';
import { type Json, nameOf, numberOf, objectOf, textOf, unusable, wiegandOf } from './json';
import { descriptionOf } from './status';

export const RING_SIZE = 65_536;
const PAGE_SIZE = 32;
/** The one kind of record that holds a whole card. */
const CARD_RECORD = 9;

const KINDS = [
  ...['dateChange', 'powerOn', 'fault', 'settingsChange', 'pass', 'fail', 'abandoned'],
  ...['blockConnected', 'blockEvent', 'card', 'interrupted', 'checkMeasurement'],
];
export const LOGGED_OUTCOMES: Record<number, Outcome> = { 4: 'pass', 5: 'fail', 6: 'incomplete', 10: 'incomplete' };
const NUMBERS = {
  block: 'BlockCode',
  errorCode: 'ErrCode',
  changeCode: 'ChangeCode',
  blockEvent: 'AdCode',
  serviceValue: 'IntVal',
  serviceTemperature: 'Temp',
};

export interface LogInfo {
  count: number;
  /** The oldest and the newest record, or null when there is none. */
  first: { address: number; date: string | null } | null;
  last: { address: number; date: string | null } | null;
}

/** How many steps round the ring lead from one address to the other. */
export function distance(from: number, to: number): number {
  return (to - from + RING_SIZE) % RING_SIZE;
}

export async function readLogInfo(commands: Commands, signal: AbortSignal): Promise<LogInfo> {
  const answer = await commands.json({ cmdType: 'getLogInf' }, signal);
  const count = numberOf(answer.QTY);
  if (count === null) throw unusable('no count of its log’s records');
  const end = (record: unknown): LogInfo['first'] =>
    count === 0 ? null : { address: addressOf(objectOf(record)), date: textOf(objectOf(record)?.Date) };
  return { count, first: end(answer.FirstRecord), last: end(answer.LastRecord) };
}

export function logSource(commands: Commands, zone: TimeZone): ArchiveSource {
  return async function* ({ cursor, options, signal }) {
    const [fromFirst, toLast] = [readCount('fromFirst', options), readCount('toLast', options)];
    if (fromFirst < Infinity && toLast < Infinity) throw badInput('Give fromFirst or toLast, not both.');
    const resume = cursor === undefined ? undefined : /^(\d{1,5})@/.exec(cursor)?.[1];
    if (cursor !== undefined && !(Number(resume) < RING_SIZE)) {
      throw badInput(`cursor must be one that this device gave, not ${show(cursor)}.`);
    }
    const { first, last } = await readLogInfo(commands, signal);
    if (!first || !last) {
      yield { overrun: cursor !== undefined };
      return;
    }

    // Places count from the record that is the oldest now, so they don't wrap.
    const placeOf = (address: number): number => distance(first.address, address);
    let end = placeOf(last.address) + 1;
    const readPage = async (place: number, most: number): Promise<Json[] | HttpRefusal> => {
      const MemAddr = (first.address + place) % RING_SIZE;
      const QTY = Math.min(most, end - place, RING_SIZE - MemAddr);
      try {
        const { Records } = await commands.json({ cmdType: 'getLog', Position: 'fromAddr', MemAddr, QTY }, signal);
        if (!Array.isArray(Records)) throw unusable('no records');
        return Records.map((record) => objectOf(record) ?? {});
      } catch (error) {
        if (error instanceof HttpRefusal && error.status === 422) return error;
        throw error;
      }
    };

    const times = new RecordTimes(zone);
    let next = 0;
    if (cursor !== undefined) {
      const place = placeOf(Number(resume));
      const page = place < end ? await readPage(place, 1) : [];
      if (page instanceof HttpRefusal) throw page;
      const given = splitCursor(cursor);
      if (page[0] && cursorOf(page[0]) === given.place) {
        next = place + 1;
        times.resume(timeOf(page[0], zone) ?? -Infinity, given.secondPass);
      } else yield { overrun: true };
    }
    next = Math.max(next, end - toLast);
    end = Math.min(end, next + fromFirst);
    const start = next;
    while (next < end) {
      const page = await readPage(next, PAGE_SIZE);
      // The ring may have come round meanwhile, and then these addresses hold nothing, or the newest records.
      const oldest = (await readLogInfo(commands, signal)).first;
      const erased = oldest ? placeOf(oldest.address) : end;
      if (erased > next) {
        next = erased;
        yield { overrun: true };
        continue;
      }
      if (page instanceof HttpRefusal) throw page;
      const from = next;
      for (const record of page) {
        const place = placeOf(addressOf(record));
        if (place < next || place >= end) continue;
        const step = stepOf(record, zone, times);
        yield { ...step, damaged: place - next + (step.record ? 0 : 1), progress: (place + 1 - start) / (end - start) };
        next = place + 1;
      }
      if (next === from) {
        next++;
        yield { damaged: 1 };
      }
    }
  };
}

function readCount(name: string, options: Record<string, unknown>): number {
  return isEmpty(options[name]) ? Infinity : readInteger(name, options[name], { min: 1, max: RING_SIZE });
}

function addressOf(record: Json | undefined): number {
  const address = numberOf(record?.MemAddr);
  if (address === null || !Number.isInteger(address) || address < 0 || address >= RING_SIZE) {
    throw unusable('a log record without an address');
  }
  return address;
}

/** An address is used again each time round, so it takes the time as well to name a record. */
function cursorOf(record: Json): string {
  return `${addressOf(record)}@${textOf(record.Date)} ${textOf(record.Time)}`;
}

/** A change of date may come without a time of day. */
function timeOf(source: Json, zone: TimeZone): number | null {
  return momentOf(source.Date, source.Time ?? (numberOf(source.Code) === 0 ? '00:00' : undefined), zone);
}

function stepOf(source: Json, zone: TimeZone, times: RecordTimes): ArchiveStep {
  const cursor = cursorOf(source);
  const code = numberOf(source.Code);
  const shown = timeOf(source, zone);
  if (shown === null || code === null) return { cursor };
  const timestamp = times.next(shown);
  const record: ArchiveRecord = { timestamp, address: addressOf(source), kind: nameOf(KINDS, code), code };
  const value = numberOf(source.Result);
  const outcome = LOGGED_OUTCOMES[code];
  if (outcome) Object.assign(record, testResult(outcome));
  // Whatever unit the display has.
  if (value !== null) Object.assign(record, { value, unit: 'mg/L' });
  if (source.WiegandLSB !== undefined) record.card = wiegandOf(source);
  if (source.WiegandLSB !== undefined && code !== CARD_RECORD) record.cardBits = 32;
  Object.assign(record, descriptionOf(source));
  if (source.SN !== undefined) record.serialNumber = textOf(source.SN);
  for (const [name, field] of Object.entries(NUMBERS)) if (field in source) record[name] = numberOf(source[field]);
  return { record, cursor: times.cursorFor(cursor, timestamp) };
}
