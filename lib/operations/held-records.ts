// After a clock was set back, a download with `to` sends records that lie beyond some that it holds back as too new.
// Its cursor then stays before those, and also names the stretches that were sent.
import { badInput } from '../base/errors';
import { show } from '../base/input';
import type { ArchiveSource } from './archive';

/** Up to the record with the cursor `end`, all that are no later than `to` have been sent. */
type Sent = [end: string, to: number];

/** Past this many the oldest is forgotten, and its records may come again. */
const MAX_STRETCHES = 8;
/** A record further ahead of now than this is of a wrong clock, and no `to` will reach it. */
const MAX_LEAD_MS = 86_400_000;

/** For a source with one cursor for each record: no record is lost or repeated between downloads with `to`. */
export function keepingHeldRecords(source: ArchiveSource): ArchiveSource {
  return async function* (query) {
    let { place, sent } = parse(query.cursor);
    /** Those of `sent` whose end is still to come. */
    let ahead = sent;
    let holding = false;
    for await (const step of source({ ...query, cursor: place })) {
      if (step.overrun) sent = ahead = [];
      const { cursor, record } = step;
      const time = record?.timestamp ?? NaN;
      const isNew = record !== undefined && !ahead.some(([, to]) => time <= to);
      const isHeld = isNew && time > query.to && time < Date.now() + MAX_LEAD_MS;
      ahead = ahead.filter(([end]) => end !== cursor);
      holding ||= isHeld;
      if (cursor !== undefined && !holding) {
        [place, sent] = [cursor, ahead];
      } else if (cursor !== undefined && isNew && time <= query.to) {
        const others = sent.filter((each) => ahead.includes(each) || each[1] > query.to);
        sent = [...others, [cursor, query.to] satisfies Sent].slice(-MAX_STRETCHES);
      }
      yield { ...step, record: isNew && !isHeld ? record : undefined, cursor: cursor && format(place, sent) };
    }
  };
}

function format(place: string | undefined, sent: Sent[]): string | undefined {
  return sent.length === 0 ? place : JSON.stringify([place ?? null, ...sent]);
}

function parse(cursor: string | undefined): { place: string | undefined; sent: Sent[] } {
  if (!cursor?.startsWith('[')) return { place: cursor, sent: [] };
  const isSent = (each: unknown): each is Sent =>
    Array.isArray(each) && typeof each[0] === 'string' && typeof each[1] === 'number';
  try {
    const [place, ...sent] = JSON.parse(cursor) as unknown[];
    const isPlace = place === null || typeof place === 'string';
    if (isPlace && sent.length <= MAX_STRETCHES && sent.every(isSent)) return { place: place ?? undefined, sent };
  } catch {
    // Refused below.
  }
  throw badInput(`${show(cursor)} is not a cursor of this device. Give the cursor of its last batch, or none.`);
}
