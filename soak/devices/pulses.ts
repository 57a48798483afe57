// Judges a device's pulses by what its outputs do.
import { runningNow } from '../clocks';
import type { Properties, World } from '../world';

interface Output {
  isOn: boolean;
  /** In real time, which no stall can shorten. */
  onAt: number;
  /** For each pulse that has not ended, the longest that it has stayed on. An unconfirmed off may come between. */
  open: Map<number, number>;
  /** When the last pulse ended, by the running clock. */
  endedAt: number;
}

export class PulseJudge {
  private readonly outputs: Map<string, Output>;

  constructor(
    private readonly world: World,
    private readonly name: string,
    points: string[],
  ) {
    const fresh = () => ({ isOn: false, onAt: 0, open: new Map(), endedAt: -Infinity });
    this.outputs = new Map(points.map((point) => [point, fresh()]));
  }

  readonly input = (ticket: number): Properties => {
    const { chance } = this.world;
    const [point, output] = chance.pick([...this.outputs]);
    // The off of a new pulse would hide that the last one has left it on.
    if (output.isOn && output.open.size === 0) return { action: 'describe' };
    output.open.set(ticket, 0);
    return { action: 'pulse', payload: { point, ms: 1 + chance.below(300) } };
  };

  switched(point: string, isOn: boolean): void {
    const output = this.outputs.get(point);
    if (isOn === output.isOn) return;
    output.isOn = isOn;
    const { open, onAt, endedAt } = output;
    if (!isOn) return open.forEach((onMs, ticket) => open.set(ticket, Math.max(onMs, performance.now() - onAt)));
    output.onAt = performance.now();
    this.expect(open.size > 0 || runningNow() - endedAt <= this.world.transitMs, point, 'went on unasked');
  }

  readonly judgeEnd = ({ action, payload, ticket }, error?: Error): void => {
    if (action !== 'pulse') return;
    const { point, ms } = payload;
    const output = this.outputs.get(point);
    const onMs = output.open.get(ticket);
    output.open.delete(ticket);
    output.endedAt = runningNow();
    this.world.ledger.count(`${this.name} pulses${error ? ' that failed' : ''}`);
    if (error) return;
    this.expect(!output.isOn, point, 'was still on when its pulse was answered');
    this.expect(output.isOn || onMs >= ms, point, `was on for ${onMs.toFixed(1)} of ${ms} ms`);
  };

  readonly amiss = (): string | false => {
    const points = [...this.outputs].filter(([, { isOn }]) => isOn).map(([point]) => point);
    return points.length > 0 && `a pulse left the ${this.name} device’s ${points.join(', ')} on`;
  };

  private expect(holds: boolean, point: string, what: string): void {
    this.world.ledger.expect(holds, () => `the ${this.name} device’s ${point} ${what}`);
  }
}
