import { type FieldError, toFieldError } from '../../lib/base/errors';
import type { Line } from '../../lib/line/line';
import { Poller } from '../../lib/line/poller';
import type { Station } from '../../lib/line/device-state';
import type { Data } from './data-format';
import type { DeviceNode } from './device-node';

/** Polls a device that only speaks when asked, and keeps its node's online state. */
export class Polling {
  private readonly poller: Poller | undefined;
  private readonly stopListening: () => void;

  constructor(
    private readonly node: DeviceNode,
    private readonly line: Line,
    private readonly station: Station,
    intervalMs: number,
    poll: () => Promise<Data>,
    afterPoll?: (data: Data) => void,
  ) {
    this.stopListening = line.listen({ down: (error) => node.presence.offline(error) });
    if (intervalMs === 0) return;
    this.poller = new Poller(line, station, intervalMs, async () => {
      try {
        const data = await poll();
        node.presence.online();
        // First, as the nodes downstream are free to change a message that they were sent.
        afterPoll?.(data);
        node.sendData(data);
      } catch (thrown) {
        const error = toFieldError(thrown);
        node.presence.offline(error);
        return error;
      }
    });
  }

  /** What an input's outcome says about the device. */
  settled(error: FieldError | undefined): void {
    const { presence } = this.node;
    const absence = this.line.error ?? this.station.error;
    if (absence) {
      if (error?.code === absence.code) presence.offline(absence);
    } else if (this.station.online && (!error || error.code === 'EXCEPTION' || error.code === 'REJECTED')) {
      // A polled device is back when its poll works, which may take more than this one answer.
      if (this.poller && presence.isOffline) this.poller.pollNow();
      else presence.online();
    }
  }

  stop(): void {
    this.stopListening();
    this.poller?.stop();
  }
}
