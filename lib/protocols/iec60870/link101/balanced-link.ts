// Balanced IEC 101, put together for a master and for a simulated station.
import type { Channel } from '../../../line/channel';
import type { Line } from '../../../line/line';
import type { SimulatorFactory } from '../../../line/streams/simulator';
import type { Link, LinkListener } from '../link';
import { SimulatedStation, type StationOptions } from '../station/simulator';
import { serveStream } from '../station/stream-link';
import type { StreamProtocol } from '../stream/shared-stream';
import { StreamLink } from '../stream/stream-link';
import { BalancedSession, type LastFrame } from './balanced';
import { describeFrame } from './describe';
import { frameBytes } from './frame';
import type { UnbalancedOptions } from './unbalanced';

/** By port and address, so that a frame which is repeated across a deploy is known for a repeat. */
const LAST_FRAMES = new Map<string, LastFrame>();
const MAX_REMEMBERED = 1000;

function lastFrameAt(line: Line, linkAddress: number): LastFrame {
  const place = `${line.transport.name}/${linkAddress}`;
  const last = LAST_FRAMES.get(place) ?? {};
  if (LAST_FRAMES.size >= MAX_REMEMBERED) LAST_FRAMES.clear();
  if (!line.isSimulated) LAST_FRAMES.set(place, last);
  return last;
}

export function simulateBalanced(
  stations: ReadonlySet<SimulatedStation>,
  { linkAddress, linkAddressSize }: { linkAddress: number; linkAddressSize: number },
): SimulatorFactory {
  const habits = {
    timeoutMs: 1000,
    retries: 3,
    intervalMs: 0,
    charMs: 0,
    singleCharacter: true,
    holdsConnection: false,
  };
  const options = { label: 'The master', isControlling: false, linkAddress, linkAddressSize, ...habits };
  const last = {};
  return serveStream(stations, (events) => new BalancedSession(options, last, events));
}

export function openBalancedLink(
  channel: Channel,
  options: UnbalancedOptions & StationOptions,
  listener: LinkListener,
): Link {
  const { line } = channel;
  const { charMs } = line.options.timing;
  const { holdsConnection } = line.transport.capabilities;
  const label = `IEC 101 station ${options.linkAddress}`;
  const last = lastFrameAt(line, options.linkAddress);
  const protocol: StreamProtocol = {
    label,
    open: (events) =>
      new BalancedSession({ ...options, label, isControlling: true, charMs, holdsConnection }, last, events),
    describe: (frame) => describeFrame(frame, options),
    transitMs: (asduBytes) => frameBytes(asduBytes, options.linkAddressSize) * charMs,
    simulate: (stations) => simulateBalanced(stations, options),
  };
  return new StreamLink(channel, protocol, options.commandTimeoutMs, listener, () => new SimulatedStation(options));
}
