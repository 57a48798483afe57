// A cursor has a part for each file: its name, a note's offset and time, the headers so far, and the runs already sent.
import { badInput } from '../../base/errors';
import { show } from '../../base/input';
import type { Position } from './archive-file';
import type { Setup } from './archive-format';

/** The offsets of the first and the last of notes that follow each other. */
type Run = [first: number, last: number];

export interface CursorPart {
  name: string;
  position: Position;
  /** With any of these, the download goes on at the position's own note, and leaves these out. */
  sent: Run[];
}

/** Each clock reset after a note that is held back adds one. Past this the oldest is forgotten, and so sent again. */
const MAX_RUNS = 64;
const PART =
  /^(\w{1,4}\.arh):(\d{1,8}):(\d{1,10}):((?:[\da-f]{4}(?:\.[\da-f]{8})?){0,256})((?::\d{1,8}-\d{1,8}){0,64})$/;

export function formatPart({ name, position: { offset, seconds, setups }, sent }: CursorPart): string {
  const digits = (number: number, count: number): string => number.toString(16).padStart(count, '0');
  const headers = [...setups].map(([channel, { config, thresholds }]) => {
    const levels = thresholds ? `.${thresholds.map((word) => digits(word, 4)).join('')}` : '';
    return `${digits(channel & 0xff, 2)}${digits(config, 2)}${levels}`;
  });
  return [name, offset, seconds, headers.join(''), ...sent.map((run) => run.join('-'))].join(':');
}

export function parsePart(text: string): CursorPart {
  const [, name, offset, seconds, headers = '', runs = ''] = PART.exec(text) ?? [];
  if (name === undefined) {
    throw badInput(`${show(text)} is not a cursor of this controller. Give the cursor of its last batch, or none.`);
  }
  const setups = [...headers.matchAll(/(..)(..)(?:\.(....)(....))?/g)].map((fields): [number, Setup] => {
    const [, channel = 0, config = 0, first = NaN, second = NaN] = fields.map((digits) => parseInt(digits, 16));
    return [channel, { config, thresholds: Number.isNaN(first) ? undefined : [first, second] }];
  });
  const sent = [...runs.matchAll(/(\d+)-(\d+)/g)].map(([, first, last]): Run => [Number(first), Number(last)]);
  return { name, position: { offset: Number(offset), seconds: Number(seconds), setups: new Map(setups) }, sent };
}

/**
 * Which notes of one file have been sent. After a clock reset, notes that a query's `to` holds back may lie before
 * notes that it takes, so the cursor stays at the first of those and lists what was sent beyond it.
 */
export class SentNotes<Place extends { position: Position }> {
  private held: Place | undefined;
  private runs: Run[] = [];
  private openRun: Run | undefined;

  /** `earlier`: what the query's cursor lists. */
  constructor(private earlier: Run[]) {}

  wasSent({ offset }: Position): boolean {
    return this.earlier.some(([first, last]) => offset >= first && offset <= last);
  }

  /** The file has been begun again, so its offsets mean other notes. */
  forgetEarlier(): void {
    this.earlier = [];
  }

  holdBack(place: Place): void {
    this.held ??= place;
    this.openRun = undefined;
  }

  /** Counts a note as sent, and gives where the next download goes on and what it leaves out. */
  pass(place: Place): { place: Place; sent: Run[] } {
    const { offset } = place.position;
    this.earlier = this.earlier.filter(([, last]) => last > offset);
    if (!this.held) return { place, sent: this.earlier.length > 0 ? this.limited([[offset, offset]]) : [] };
    if (!this.openRun) this.runs = [...this.runs.slice(-MAX_RUNS), (this.openRun = [offset, offset])];
    this.openRun[1] = offset;
    return { place: this.held, sent: this.limited(this.runs) };
  }

  private limited(runs: Run[]): Run[] {
    return [...runs, ...this.earlier].slice(-MAX_RUNS);
  }
}
