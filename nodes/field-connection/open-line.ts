import { readBoolean, readChoice, readInteger, readText } from '../../lib/base/input';
import { Line } from '../../lib/line/line';
import { SerialTransport } from '../../lib/line/streams/serial';
import { SimulatedTransport } from '../../lib/line/streams/memory';
import { TcpTransport } from '../../lib/line/streams/tcp';
import { INSTANT, readSerialSettings, timingOf } from '../../lib/line/timing';
import type { Transport } from '../../lib/line/streams/transport';

/** The line that a field-connection's properties describe. `owner` names it to others who want its port. */
export function openLine(config: Record<string, unknown>, owner: string): Line {
  const kind = readChoice('transport', config.transport, ['serial', 'tcp', 'simulated'], 'serial');
  const serial = readSerialSettings(config);
  const options = {
    timing: kind === 'simulated' ? INSTANT : timingOf(serial),
    echo: readBoolean('echo', config.echo, false) && kind !== 'simulated',
    maxInFlight: readInteger('maxInFlight', config.maxInFlight, { min: 1, max: 256, fallback: 1 }),
    queueLimit: readInteger('queueLimit', config.queueLimit, { min: 1, max: 1_000_000, fallback: 1000 }),
  };
  const transports: Record<typeof kind, () => Transport> = {
    serial: () => new SerialTransport(readText('path', config.path).trim(), serial, owner),
    tcp: () => {
      const port = readInteger('port', config.port, { min: 1, max: 65_535, fallback: 502 });
      return new TcpTransport(readText('host', config.host).trim(), port);
    },
    simulated: () => new SimulatedTransport(),
  };
  return new Line(transports[kind](), options);
}
