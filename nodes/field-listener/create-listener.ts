import { readAddressList } from '../../lib/base/address-list';
import { isEmpty, readBoolean, readChoice, readInteger, readText } from '../../lib/base/input';
import { Listener } from '../../lib/line/listener/listener';
import { timingOf } from '../../lib/line/options';
import { readAddress } from '../../lib/line/streams/address';
import { SerialTransport } from '../../lib/line/streams/serial';
import { readSerialSettings } from '../../lib/line/streams/serial-settings';

/** The listener that a field-listener's properties describe. `owner` names it to others who want its port. */
export function createListener(config: Record<string, unknown>, owner: string): Listener {
  if (readChoice('transport', config.transport, ['tcp', 'serial'], 'tcp') === 'serial') {
    const serial = readSerialSettings(config);
    return new Listener({
      transport: new SerialTransport(readText('path', config.path).trim(), serial, owner),
      wire: { ...timingOf(serial), echo: readBoolean('echo', config.echo, false) },
    });
  }
  const givenHost = readText('host', config.host, '127.0.0.1').trim();
  const { host, port } = readAddress(givenHost, config.port, 502);
  const hasPort = !isEmpty(config.port) || (givenHost !== host && givenHost.endsWith(`:${port}`));
  return new Listener({
    host,
    port: hasPort ? port : undefined,
    allow: readAddressList('allow', config.allow),
    maxClients: readInteger('maxClients', config.maxClients, { min: 1, max: 1000, fallback: 16 }),
  });
}
