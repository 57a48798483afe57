// IEC 104, put together for a master and for a simulated station.
import type { Channel } from '../../../line/channel';
import type { SimulatorFactory } from '../../../line/streams/simulator';
import type { Link, LinkListener } from '../link';
import { SimulatedStation, type StationOptions } from '../station/simulator';
import { serveStream } from '../station/stream-link';
import type { StreamProtocol } from '../stream/shared-stream';
import { StreamLink } from '../stream/stream-link';
import { describeApdu, SIZES_104 } from './apdu';
import { type Parameters104, Session104, USUAL_104 } from './session';

export function station104(options: StationOptions = {}): SimulatedStation {
  return new SimulatedStation({ ...options, ...SIZES_104 });
}

export function simulateIec104(stations: ReadonlySet<SimulatedStation>, parameters = USUAL_104): SimulatorFactory {
  return serveStream(stations, (events) => new Session104('controlled', parameters, events));
}

export function openLink104(
  channel: Channel,
  options: Parameters104 & StationOptions & { commandTimeoutMs: number },
  listener: LinkListener,
): Link {
  const { k, w, t2Ms } = options;
  const protocol: StreamProtocol = {
    label: 'The IEC 104 station',
    open: (events) => new Session104('controlling', options, events),
    describe: describeApdu,
    transitMs: () => 0,
    simulate: (stations) =>
      simulateIec104(stations, { ...USUAL_104, k: Math.max(k, w), w: Math.min(k, w), t1Ms: t2Ms + USUAL_104.t1Ms }),
  };
  return new StreamLink(channel, protocol, options.commandTimeoutMs, listener, () => station104(options));
}
