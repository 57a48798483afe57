import type { OpenTransport, Transport, TransportEvents } from './transport';

/** A simulated device's end of a byte stream. It does its own framing: chunks may be cut anywhere. */
export interface Simulator {
  receive(chunk: Buffer): void;
  close?(): void;
}

/** Connects a simulated device to a stream, on which it answers or speaks unasked through `send`. */
export type SimulatorFactory<S extends Simulator = Simulator> = (send: (bytes: Buffer) => void) => S;

export interface Simulation<S> {
  simulator: S;
  detach: () => void;
}

/** A line in memory, with simulated devices on it. */
export class SimulatedTransport implements Transport {
  readonly kind = 'simulated';
  readonly name = 'the simulated line';
  private readonly devices = new Map<string, { simulator: Simulator; users: number }>();
  private events: TransportEvents | undefined;

  /** Puts a device on the line, or shares the one that has this station key already. */
  attach<S extends Simulator>(stationKey: string, create: SimulatorFactory<S>): Simulation<S> {
    const device = this.devices.get(stationKey) ?? { simulator: create(this.deliver), users: 0 };
    this.devices.set(stationKey, device);
    device.users++;
    const detach = (): void => {
      if (--device.users > 0) return;
      this.devices.delete(stationKey);
      device.simulator.close?.();
    };
    // A station key begins with its protocol, so one key always means one kind of simulator.
    return { simulator: device.simulator as S, detach };
  }

  open(events: TransportEvents): Promise<OpenTransport> {
    this.events = events;
    return Promise.resolve({
      write: (bytes, stationKey = '') => {
        // Different models left on one default address would all answer, so a node's own simulator comes first.
        const own = this.devices.get(stationKey);
        for (const { simulator } of own ? [own] : this.devices.values()) simulator.receive(bytes);
      },
      close: () => {
        this.events = undefined;
        return Promise.resolve();
      },
    });
  }

  private readonly deliver = (bytes: Buffer): void => void setImmediate(() => this.events?.data(bytes));
}
