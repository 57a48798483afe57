import { type FieldError, toFieldError } from '../../lib/base/errors';
import type { DeviceState } from '../../lib/line/device-state';
import type { Line } from '../../lib/line/line';
import { Poller } from '../../lib/line/poller';
import type { Simulation, Simulator, SimulatorFactory } from '../../lib/line/streams/simulator';
import type { DeviceEvent } from '../../lib/operations/actions';
import type { Data } from './data-format';
import type { Outputs } from './outputs';

export interface UnitOptions {
  device: DeviceState;
  /** Its own, with its presence and its change filter. */
  outputs: Outputs;
  /** 0 for a unit that is not polled. */
  intervalMs: number;
  align: boolean;
  poll: () => Promise<Data>;
  /** Turns each read's values into events, such as alarms. */
  eventsIn?: (data: Data) => DeviceEvent[];
  simulate: () => SimulatorFactory;
}

/** One address that only speaks when asked: its polls, its online state, and on a simulated line its simulator. */
export class PolledUnit {
  private readonly poller: Poller | undefined;
  private readonly simulation: Simulation<Simulator> | undefined;
  private readonly stopListening: () => void;
  private readonly polls = { begun: 0, ended: 0 };

  constructor(
    private readonly line: Line,
    private readonly options: UnitOptions,
  ) {
    const { device, outputs, intervalMs, simulate } = options;
    this.simulation = line.simulators?.attach(device.key, simulate());
    this.stopListening = line.listen({ down: (error) => outputs.presence.offline(error) });
    if (intervalMs > 0 && !device.isBroadcast)
      this.poller = new Poller(line, device, intervalMs, this.poll, options.align);
    outputs.origin.refresh = () => outputs.presence.isOnline && this.isPolling && this.poller?.pollNow();
  }

  get isPolling(): boolean {
    return this.poller?.isPaused === false;
  }

  async pause(): Promise<void> {
    await this.poller?.pause();
    // Nothing would tell any more if the device went.
    if (this.poller) this.options.outputs.origin.end();
  }

  resume(): void {
    this.poller?.resume();
  }

  /** An input's read, which gives events as a poll does. `isWhole`: it asks for all that a poll would. */
  async read(read: () => Promise<Data>, isWhole: boolean): Promise<Data> {
    const { ended } = this.polls;
    const data = await read();
    // Beside a poll it may be the older of the two, and would clear an alarm that the poll has just raised.
    if (this.polls.begun === ended && (isWhole || !this.isPolling)) {
      this.settled(undefined);
      this.sendEventsIn(data);
    }
    return data;
  }

  /** What an input's outcome says about the device. */
  settled(error: FieldError | undefined): void {
    const { device, outputs } = this.options;
    const { presence } = outputs;
    const absence = this.line.error ?? device.error;
    if (absence) {
      if (error?.code === absence.code) presence.offline(absence);
    } else if (device.online && (!error || error.code === 'EXCEPTION' || error.code === 'REJECTED')) {
      // A polled device is back when its poll works, which may take more than this one answer.
      if (this.isPolling && presence.isOffline) this.poller?.pollNow();
      else presence.online();
    }
  }

  stop(): void {
    this.stopListening();
    this.poller?.stop();
  }

  /** The simulator stays until the last procedure has ended. */
  dispose(): void {
    this.simulation?.detach();
  }

  private sendEventsIn(data: Data): void {
    const { outputs, eventsIn } = this.options;
    if (eventsIn) for (const event of eventsIn(data)) outputs.sendEvent(event);
  }

  private readonly poll = async (): Promise<FieldError | undefined> => {
    const { outputs, poll } = this.options;
    this.polls.begun++;
    try {
      const data = await poll();
      outputs.presence.online();
      // First, as the nodes downstream are free to change a message that they were sent.
      this.sendEventsIn(data);
      outputs.sendData(data);
      return undefined;
    } catch (thrown) {
      const error = toFieldError(thrown);
      outputs.presence.offline(error);
      return error;
    } finally {
      this.polls.ended++;
    }
  };
}
