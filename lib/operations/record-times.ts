// When summer time ends, a clock shows one hour twice. Only their order tells which pass an archive's records are of.
import { DAY_MS, type TimeZone } from '../base/time-zone';

/** A step back of no more than this is a clock that was set right, not the hour beginning again. */
const CORRECTION_MS = 60_000;
/** Ends a cursor whose record is of the second pass. */
const SECOND_PASS = '~';

/** A cursor without its mark, and whether it had one. */
export function splitCursor(cursor: string): { place: string; secondPass: boolean } {
  const secondPass = cursor.endsWith(SECOND_PASS);
  return { place: secondPass ? cursor.slice(0, -1) : cursor, secondPass };
}

/** Gives one archive's records their moments, oldest first. A `shown` time is either moment with the record's reading. */
export class RecordTimes {
  private previous = -Infinity;
  private paceMs = Infinity;

  constructor(private readonly zone: TimeZone) {}

  /** Goes on after a record whose pass is known, and gives its moment. */
  resume(shown: number, secondPass: boolean): number {
    const [first, second] = this.zone.momentsLike(shown);
    return (this.previous = secondPass ? second : first);
  }

  /**
   * For an archive without gaps whose oldest record, the first of `times`, is in the repeated hour. That is of the
   * second pass if the hour ends without beginning again, and goes by the present if the archive ends first.
   */
  async lookAhead(times: AsyncIterable<number>): Promise<void> {
    const { zone } = this;
    const trial = new RecordTimes(zone);
    let oldest: number | undefined;
    for await (const shown of times) {
      if (Number.isNaN(shown)) continue;
      oldest ??= shown;
      if (!zone.isRepeated(shown)) return void this.resume(oldest, true);
      if (zone.isSecondPass(trial.next(shown))) return;
    }
    if (oldest !== undefined) this.resume(oldest, zone.isSecondPass(zone.nearNow(trial.previous)));
  }

  /** `periodic`: the device writes such records at an interval, so two with one reading may be an hour apart. */
  next(shown: number, periodic = false): number {
    const { previous, zone } = this;
    const [first, second] = zone.momentsLike(shown);
    const steppedBack = previous - first > CORRECTION_MS && previous - first < DAY_MS;
    const cameRound = periodic && first === previous && this.paceMs >= second - first;
    const staysSecond = first < second && Math.abs(previous - second) < DAY_MS && zone.isSecondPass(previous);
    this.previous = steppedBack || cameRound || staysSecond ? second : first;
    this.paceMs = this.previous - previous;
    return this.previous;
  }

  /** For records that bear no time of their own. */
  passed(moment: number): void {
    this.previous = moment;
  }

  /** A cursor from which `splitCursor` tells the pass of the record at this moment. */
  cursorFor(place: string, moment: number): string {
    return this.zone.isSecondPass(moment) ? place + SECOND_PASS : place;
  }
}
