import type { EditorNodeProperties } from 'node-red';
import { wholeNumber } from '../common/editor/device';
import { RED } from '../common/editor/red';

type Field = 'transport' | 'path' | 'baudRate' | 'dataBits' | 'parity' | 'stopBits' | 'host' | 'port';
type Properties = EditorNodeProperties & Record<Field | 'maxInFlight' | 'queueLimit', string> & { echo: boolean };

RED.nodes.registerType<Properties>('field-connection', {
  category: 'config',
  defaults: {
    name: { value: '' },
    transport: { value: 'serial' },
    path: { value: '' },
    baudRate: { value: '9600', validate: wholeNumber(50, 12_000_000) },
    dataBits: { value: '8' },
    parity: { value: 'none' },
    stopBits: { value: '1' },
    host: { value: '' },
    port: { value: '502', validate: wholeNumber(1, 65_535) },
    echo: { value: false },
    maxInFlight: { value: '1', validate: wholeNumber(1, 256) },
    queueLimit: { value: '1000', validate: wholeNumber(1, 1_000_000) },
  },
  label() {
    if (this.name) return this.name;
    if (this.transport === 'simulated') return this._('field-connection.simulated');
    return this.transport === 'tcp' ? `${this.host}:${this.port || 502}` : this.path;
  },
  oneditprepare() {
    const transport = $('#node-config-input-transport');
    transport.on('change', () => {
      $('[data-transports]').each(
        (_, row) => void $(row).toggle(row.dataset.transports?.includes(String(transport.val()))),
      );
    });
  },
});
