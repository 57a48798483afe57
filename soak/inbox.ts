// Judges each write as it reaches a device: that it comes once, to the right one, in its order and in time.
import type { SimulatorFactory } from '../lib/line/streams/simulator';
import { runningNow } from './clocks';
import { MARK } from './tickets';
import type { Device, Properties, World } from './world';

const SILENCE_MS = 3500;
/** A write may wait 1.9 s for a device that is away, and its node needs a moment to see that. */
const LONGEST_WAIT_MS = 2500;

/** Its sender was told, in these words, that it has changed nothing. */
export function judgeUnsent({ ledger, tickets }: World, ticket: number, words: string): void {
  tickets.mark(ticket, MARK.reportedUnsent);
  ledger.expect(!tickets.has(ticket, MARK.arrived), () => `write ${ticket} arrived, and was reported as: ${words}`);
}

let inboxes = 0;

export class Inbox {
  private readonly number = ++inboxes;
  private lastArrived = 0;
  /** From the first request that it ignored. */
  private silence = { since: Infinity, until: -Infinity };

  constructor(
    private readonly world: World,
    private readonly name: string,
  ) {}

  /** The properties for an input that writes its ticket here. Some get a deadline. */
  ask(ticket: number): Properties {
    const { chance, tickets } = this.world;
    tickets.inbox[ticket] = this.number;
    if (chance.next() < 0.7) return { writes: true };
    const inMs = chance.below(400);
    tickets.dueAt[ticket] = runningNow() + inMs;
    return { writes: true, deadline: Date.now() + inMs };
  }

  arrive(ticket: number): void {
    const { ledger, tickets } = this.world;
    const isBroadcast = tickets.has(ticket, MARK.broadcast);
    ledger.count(isBroadcast ? 'broadcasts that arrived' : 'writes that arrived');
    this.expect(tickets.mark(ticket, MARK.arrived) || isBroadcast, ticket, 'twice');
    this.expect(!tickets.has(ticket, MARK.reportedUnsent), ticket, 'though reported as unsent');
    this.judgeAge(ticket);
    // Clients don't wait for each other or for the flow.
    if (tickets.has(ticket, MARK.fromClient)) return;
    this.expect(isBroadcast || tickets.inbox[ticket] === this.number, ticket, 'and was meant for another');
    this.expect(ticket > this.lastArrived, ticket, `after write ${this.lastArrived}`);
    this.lastArrived = ticket;
    if (tickets.dueAt[ticket] > 0) return ledger.count('writes that met their deadline');
    const waitedMs = this.silence.until - Math.max(this.silence.since, tickets.askedAt[ticket]);
    this.expect(waitedMs <= LONGEST_WAIT_MS, ticket, `after waiting through ${Math.round(waitedMs)} ms of silence`);
  }

  /** For each request of a write. */
  judgeAge(ticket: number): void {
    const { tickets, transitMs } = this.world;
    const since = (times: Float64Array) => Math.round(runningNow() - (times[ticket] || Infinity));
    this.expect(since(tickets.dueAt) <= transitMs, ticket, `${since(tickets.dueAt)} ms after its deadline`);
    this.expect(since(tickets.failedAt) <= transitMs, ticket, `${since(tickets.failedAt)} ms after it had failed`);
  }

  /** A far end that can fall silent. On a shared line its node might not ask it for long, and so not know. */
  mortal(farEnd: SimulatorFactory): Pick<Device, 'farEnd' | 'fallSilent'> {
    const isSilent = () => runningNow() < this.silence.until;
    return {
      farEnd: (send) => {
        const stream = farEnd((bytes) => void (isSilent() || send(bytes)));
        const ignore = () => void (this.silence.since = Math.min(this.silence.since, runningNow()));
        return { receive: (chunk) => (isSilent() ? ignore() : stream.receive(chunk)), close: () => stream.close?.() };
      },
      fallSilent: () => {
        if (!isSilent()) this.silence = { since: Infinity, until: runningNow() + SILENCE_MS };
      },
    };
  }

  private expect(holds: boolean, ticket: number, how: string): void {
    this.world.ledger.expect(holds, () => `write ${ticket} arrived at ${this.name} ${how}`);
  }
}
