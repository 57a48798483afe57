import { MAX_DURATION_MS, readBoolean, readChoice, readInteger, readText } from '../../lib/base/input';
import { Line } from '../../lib/line/line';
import { DEFAULT_OPTIONS, timingOf } from '../../lib/line/options';
import { readAddress } from '../../lib/line/streams/address';
import { MemoryTransport } from '../../lib/line/streams/memory';
import { SerialTransport } from '../../lib/line/streams/serial';
import { readSerialSettings } from '../../lib/line/streams/serial-settings';
import { TcpTransport } from '../../lib/line/streams/tcp';

const MAX_PAUSE_MS = 60_000;

/** The line that a field-connection's properties describe. `owner` names it to others who want its port. */
export function createLine(config: Record<string, unknown>, owner: string): Line {
  const kind = readChoice('transport', config.transport, ['serial', 'tcp', 'simulated'], 'serial');
  const serial = readSerialSettings(config);
  const echo = readBoolean('echo', config.echo, false);
  const limits = {
    maxInFlight: readInteger('maxInFlight', config.maxInFlight, { min: 1, max: 256, fallback: 1 }),
    queueLimit: readInteger('queueLimit', config.queueLimit, { min: 1, max: 1_000_000, fallback: 1000 }),
  };
  if (kind === 'simulated') return new Line(new MemoryTransport(), { ...DEFAULT_OPTIONS, ...limits });

  const duration = (name: string, max: number): number => readInteger(name, config[name], { min: 0, max, fallback: 0 });
  const transport =
    kind === 'serial'
      ? new SerialTransport(readText('path', config.path).trim(), serial, owner)
      : new TcpTransport(readAddress(config.host, config.port, 502));
  return new Line(transport, {
    ...limits,
    timing: timingOf(serial),
    echo,
    connectDelayMs: duration('connectDelay', MAX_PAUSE_MS),
    requestGapMs: duration('requestGap', MAX_PAUSE_MS),
    closeWhenIdleMs: transport.capabilities.holdsConnection ? duration('closeWhenIdle', MAX_DURATION_MS) : 0,
  });
}
