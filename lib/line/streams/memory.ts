import type { Simulation, Simulator, SimulatorFactory, Simulators } from './simulator';
import type { ByteStream, Capabilities, StreamEvents, Transport } from './transport';

/** A line in memory, with simulated devices on it. */
export class MemoryTransport implements Transport, Simulators {
  readonly simulators: Simulators = this;
  readonly capabilities: Capabilities = { drivesWire: false, networked: false, holdsConnection: false, mayEcho: false };
  readonly name = 'the simulated line';
  private readonly devices = new Map<string, { simulator: Simulator; users: number }>();
  private events: StreamEvents | undefined;

  attach<S extends Simulator>(deviceKey: string, create: SimulatorFactory<S>): Simulation<S> {
    const device = this.devices.get(deviceKey) ?? { simulator: create(this.deliver), users: 0 };
    this.devices.set(deviceKey, device);
    device.users++;
    const detach = (): void => {
      if (--device.users > 0) return;
      this.devices.delete(deviceKey);
      device.simulator.close?.();
    };
    return { simulator: device.simulator as S, detach };
  }

  find(deviceKey: string): Simulator | undefined {
    return this.devices.get(deviceKey)?.simulator;
  }

  open(events: StreamEvents): Promise<ByteStream> {
    this.events = events;
    return Promise.resolve({
      write: (bytes, deviceKey = '') => {
        // Different models left on one default address would all answer, so a node's own simulator comes first.
        const own = this.devices.get(deviceKey);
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
