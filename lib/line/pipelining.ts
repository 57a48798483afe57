import type { Attempt } from './attempt';

/** What the far end does with a packet that holds several requests. Some take each packet for one. */
type Packets = 'unknown' | 'takesSeveral' | 'takesOne';

export const OVERLAP_NOTE =
  'Other requests were in flight with it. If the other side can’t take so many, lower the connection’s maxInFlight.';

/** Watches requests that overlap, as not every far end can take them. */
export class Pipelining {
  private packets: Packets = 'unknown';
  /** The attempts that left behind another in its packet while `packets` was unknown. The first to end decides it. */
  private followers: Set<Attempt> | undefined;
  private overlappedAt = -Infinity;

  get maySharePackets(): boolean {
    return this.packets !== 'takesOne';
  }

  /** `attempt` leaves while `previous` still awaits its answer. */
  sentBehind(attempt: Attempt, previous: Attempt): void {
    this.overlappedAt = attempt.sentAt;
    if (this.packets === 'unknown' && attempt.sentAt === previous.sentAt) (this.followers ??= new Set()).add(attempt);
  }

  ended(attempt: Attempt, wasAnswered: boolean): void {
    if (!this.followers?.has(attempt)) return;
    this.packets = wasAnswered ? 'takesSeveral' : 'takesOne';
    this.followers = undefined;
  }

  /** For an attempt that is in flight, or has only just ended. */
  hasOverlapped({ sentAt }: Attempt): boolean {
    return this.overlappedAt >= sentAt;
  }
}
