import { type FieldError, toFieldError } from '../../lib/base/errors';
import type { Line, LineListener } from '../../lib/line/line';
import { Poller } from '../../lib/line/poller';
import type { Simulation, Simulator, SimulatorFactory } from '../../lib/line/streams/simulator';
import type { DeviceEvent } from '../../lib/operations/actions';
import type { PlacedPoint, ReadSelection } from '../../lib/operations/read-selection';
import type { Data } from './data-format';
import { endsSpell } from './origin';
import type { Outputs } from './outputs';
import type { PolledDevice } from './polled-protocol';

export interface UnitOptions<P extends PlacedPoint> {
  device: PolledDevice<P>;
  /** What a poll reads. */
  selection: ReadSelection<P>;
  /** Its own, with its presence and its change filter. */
  outputs: Outputs;
  /** 0 for a unit that is not polled. */
  intervalMs: number;
  align: boolean;
  /** Turns each read's values into events, such as alarms. */
  eventsIn?: (data: Data) => DeviceEvent[];
  simulate: () => SimulatorFactory;
}

/** One address that only speaks when asked: its polls, its online state, and on a simulated line its simulator. */
export class PolledUnit<P extends PlacedPoint> implements LineListener {
  readonly outputs: Outputs;
  private readonly device: PolledDevice<P>;
  private readonly selection: ReadSelection<P>;
  private readonly eventsIn: UnitOptions<P>['eventsIn'];
  private readonly poller: Poller | undefined;
  private readonly simulation: Simulation<Simulator> | undefined;
  private pollsBegun = 0;
  private pollsEnded = 0;

  constructor(
    private readonly line: Line,
    { device, selection, outputs, intervalMs, align, eventsIn, simulate }: UnitOptions<P>,
  ) {
    const { state } = device;
    this.device = device;
    this.selection = selection;
    this.outputs = outputs;
    this.eventsIn = eventsIn;
    this.simulation = line.simulators?.attach(state.key, simulate());
    line.listen(this);
    if (intervalMs > 0 && !state.isBroadcast)
      this.poller = new Poller(line, state, intervalMs, () => this.poll(), align);
    outputs.origin.refresh = () => this.refresh();
  }

  get isPolling(): boolean {
    return this.poller?.isPaused === false;
  }

  async pause(): Promise<void> {
    await this.poller?.pause();
    // Nothing would tell any more if the device went.
    if (this.poller) this.outputs.origin.end();
  }

  resume(): void {
    this.poller?.resume();
  }

  /** An input's read, which gives events as a poll does. */
  read(selection: ReadSelection<P>): Promise<Data> {
    const { pollsEnded, isPolling } = this;
    return this.device.read(selection).then(
      (data) => {
        // Beside a poll it may be the older of the two, and would clear an alarm that the poll has just raised.
        if (this.pollsBegun === pollsEnded && (selection === this.selection || !this.isPolling)) {
          this.settled(undefined);
          this.sendEventsIn(data);
        }
        return data;
      },
      (error: unknown) => {
        // Where no poll watches the device, only this tells that its earlier readings no longer hold.
        if (!isPolling && endsSpell(toFieldError(error))) this.outputs.origin.end();
        throw error;
      },
    );
  }

  /** What an input's outcome says about the device. */
  settled(error: FieldError | undefined): void {
    const { state } = this.device;
    const { presence } = this.outputs;
    const absence = this.line.error ?? state.error;
    if (absence) {
      if (error?.code === absence.code) presence.offline(absence);
    } else if (state.online && (!error || error.code === 'EXCEPTION' || error.code === 'REJECTED')) {
      // A polled device is back when its poll works, which may take more than this one answer.
      if (this.isPolling && presence.isOffline) this.poller?.pollNow();
      else presence.online();
    }
  }

  down(error: FieldError): void {
    this.outputs.presence.offline(error);
  }

  stop(): void {
    this.line.stopListening(this);
    this.poller?.stop();
  }

  /** The simulator stays until the last procedure has ended. */
  dispose(): void {
    this.simulation?.detach();
  }

  private refresh(): void {
    if (this.outputs.presence.isOnline) this.poller?.pollNow();
  }

  private sendEventsIn(data: Data): void {
    if (this.eventsIn) for (const event of this.eventsIn(data)) this.outputs.sendEvent(event);
  }

  private async poll(): Promise<FieldError | undefined> {
    const { outputs } = this;
    this.pollsBegun++;
    try {
      const data = await this.device.read(this.selection, 'poll');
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
      this.pollsEnded++;
    }
  }
}
