import { RecordTimes } from '../../operations/record-times';
import type { TimeZone } from '../../base/time-zone';
import type { DamagedCell, DataFrame, Frame, TimeFrame } from './frames';

/** A time frame, and how many data frames after it have been taken. */
export interface Run {
  address: number;
  frame: TimeFrame;
  cells: number;
}

/** The channels' data frames of one moment; a damaged one is null. */
export interface Sample {
  timestamp: number;
  frames: Map<number, DataFrame | null>;
  /** The run as it stands after this sample. */
  run: Run & { startsAt: number };
}

/** Gives data frames their times, which only their count since the last time frame tells. */
export class Runs {
  private run: (Run & { startsAt: number }) | undefined;
  /** Data frames without a time are damage, unless their time frame was simply overwritten. */
  private timeLost = false;
  private frames: Sample['frames'] = new Map();
  /** What damaged cells were shows only in the frame after them. */
  private doubtful: DamagedCell[] = [];
  private samples: Sample[] = [];
  private damaged = 0;

  constructor(
    private readonly zone: TimeZone,
    private readonly times = new RecordTimes(zone),
  ) {}

  /** Goes on with a cursor's run. `secondPass` is of its time frame. */
  resume(run: Run, secondPass: boolean): void {
    this.begin(run, (shown) => this.times.resume(shown, secondPass));
    if (this.run) this.times.passed(newestIn(this.run));
  }

  add(address: number, frame: Frame): void {
    if (frame.kind === 'damaged') return void this.doubtful.push(frame);
    this.settleDoubtful();
    if (frame.kind === 'data') return this.take(frame);
    this.breakOff(frame.kind === 'blank' && (this.timeLost || this.run !== undefined));
    if (frame.kind === 'time') this.begin({ address, frame, cells: 0 }, (shown) => this.times.next(shown));
  }

  /** Ends the run, as when the meter has written over its rest. */
  breakOff(timeLost: boolean): void {
    this.endSample();
    this.run = undefined;
    this.timeLost = timeLost;
  }

  /** At the seam. Half a sample waits for the next download, and half an overwritten time frame is no damage. */
  end(): void {
    if (this.doubtful.at(-1)?.mayEndTime) this.doubtful.pop();
    this.damaged += this.doubtful.length;
  }

  /** What has been finished since the last call. */
  drain(): { samples: Sample[]; damaged: number } {
    const { samples, damaged } = this;
    [this.samples, this.damaged] = [[], 0];
    return { samples, damaged };
  }

  private begin(run: Run, momentOf: (shown: number) => number): void {
    const shown = this.zone.fromWall(run.frame.wall);
    this.run = shown === null ? undefined : { ...run, startsAt: momentOf(shown) };
    this.timeLost = shown === null;
  }

  private settleDoubtful(): void {
    const [first, ...others] = this.doubtful;
    if (!first) return;
    this.doubtful = [];
    this.damaged += 1 + others.filter((cell) => !cell.mayEndTime).length;
    // Counting on past what may have been a time frame would give wrong times.
    if (first.mayBeginTime || others.length > 0) this.breakOff(true);
    else this.take(null);
  }

  private take(frame: DataFrame | null): void {
    const { run } = this;
    if (!run) {
      if (frame && this.timeLost) this.damaged++;
      return;
    }
    const { channels } = run.frame;
    this.frames.set(channels[run.cells++ % channels.length] ?? 1, frame);
    if (run.cells % channels.length === 0) this.endSample();
  }

  private endSample(): void {
    const { run, frames } = this;
    if (!run || frames.size === 0) return;
    const timestamp = newestIn(run);
    this.samples.push({ timestamp, frames, run: { ...run } });
    this.times.passed(timestamp);
    this.frames = new Map();
  }
}

/** The moment of the last data frame taken. */
function newestIn({ startsAt, cells, frame }: Sample['run']): number {
  return startsAt + Math.floor(Math.max(cells - 1, 0) / frame.channels.length) * frame.intervalS * 1000;
}

/** The time of a sample that was taken just now, though its run began in the hour that comes twice. */
export function presentTimeOf({ timestamp, run }: Sample, zone: TimeZone): number {
  const sinceStartMs = timestamp - run.startsAt;
  return zone.nearNow(run.startsAt, sinceStartMs) + sinceStartMs;
}
