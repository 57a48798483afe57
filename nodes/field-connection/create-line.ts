import { readAddressList } from '../../lib/base/address-list';
import { isEmpty, MAX_DURATION_MS, readBoolean, readChoice, readInteger, readText } from '../../lib/base/input';
import { HostChoosingLine } from '../../lib/line/host-choosing-line';
import { Line } from '../../lib/line/line';
import { DEFAULT_OPTIONS, timingOf } from '../../lib/line/options';
import { type Address, PORTS, readAddress } from '../../lib/line/streams/address';
import { MemoryTransport } from '../../lib/line/streams/memory';
import { SerialTransport } from '../../lib/line/streams/serial';
import { readSerialSettings } from '../../lib/line/streams/serial-settings';
import { TcpTransport } from '../../lib/line/streams/tcp';
import type { Transport } from '../../lib/line/streams/transport';
import { UdpTransport } from '../../lib/line/streams/udp';

export const TRANSPORTS = ['serial', 'tcp', 'udp', 'simulated'] as const;
const MAX_PAUSE_MS = 60_000;
const MODBUS_PORT = 502;

/** The line that a field-connection's properties describe. `owner` names it to others who want its port. */
export function createLine(config: Record<string, unknown>, owner: string): Line {
  const kind = readChoice('transport', config.transport, TRANSPORTS, 'serial');
  const serial = readSerialSettings(config);
  const echo = readBoolean('echo', config.echo, false);
  const maxInFlight = readInteger('maxInFlight', config.maxInFlight, { min: 1, max: 256, fallback: 1 });
  const queueLimit = readInteger('queueLimit', config.queueLimit, { min: 1, max: 1_000_000, fallback: 1000 });
  if (kind === 'simulated') return new Line(new MemoryTransport(), { ...DEFAULT_OPTIONS, maxInFlight, queueLimit });

  const duration = (name: string, max: number): number => readInteger(name, config[name], { min: 0, max, fallback: 0 });
  const options = {
    maxInFlight,
    queueLimit,
    timing: timingOf(serial),
    echo,
    connectDelayMs: duration('connectDelay', MAX_PAUSE_MS),
    requestGapMs: duration('requestGap', MAX_PAUSE_MS),
    closeWhenIdleMs: kind === 'tcp' ? duration('closeWhenIdle', MAX_DURATION_MS) : 0,
  };
  if (kind === 'serial')
    return new Line(new SerialTransport(readText('path', config.path).trim(), serial, owner), options);

  const transportTo = (address: Address): Transport => new (kind === 'udp' ? UdpTransport : TcpTransport)(address);
  const allowed = readAddressList('allowHosts', config.allowHosts, { names: true });
  if (!allowed) return new Line(transportTo(readAddress(config.host, config.port, MODBUS_PORT)), options);
  const own = isEmpty(config.host)
    ? { host: undefined, port: readInteger('port', config.port, { ...PORTS, fallback: MODBUS_PORT }) }
    : readAddress(config.host, config.port, MODBUS_PORT);
  return new HostChoosingLine(options, { ...own, allowed, transportTo });
}
