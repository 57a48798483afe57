import type { EditorNodeProperties } from 'node-red';
import { wholeNumber } from '../common/editor/device';
import { currentValue, keepUntouched, requiredWhen, textOf } from '../common/editor/fields';
import { RED } from '../common/editor/red';
import { prepareTransport, serialDefaults, type SerialProperties } from '../common/editor/serial-port';

type Field = 'transport' | 'host' | 'port' | 'allowHosts';
type Limit = 'connectDelay' | 'requestGap' | 'closeWhenIdle' | 'maxInFlight' | 'queueLimit';
type Properties = EditorNodeProperties & SerialProperties & Record<Field | Limit, string> & { echo: boolean };

const NETWORKED = ['tcp', 'udp'];

/** Inputs may bring the host. */
function isValidHost(this: object, host: unknown): boolean {
  const hasList = textOf(currentValue(this, 'allowHosts')).trim() !== '';
  return hasList || NETWORKED.every((kind) => requiredWhen('transport', kind).call(this, host));
}

RED.nodes.registerType<Properties>('field-connection', {
  category: 'config',
  defaults: {
    name: { value: '' },
    transport: { value: 'serial' },
    ...serialDefaults,
    host: { value: '', validate: isValidHost },
    port: { value: '502', validate: wholeNumber(1, 65_535) },
    allowHosts: { value: '' },
    echo: { value: false },
    connectDelay: { value: '', validate: wholeNumber(0, 60_000) },
    requestGap: { value: '', validate: wholeNumber(0, 60_000) },
    closeWhenIdle: { value: '', validate: wholeNumber(0, 2 ** 31 - 1) },
    maxInFlight: { value: '1', validate: wholeNumber(1, 256) },
    queueLimit: { value: '1000', validate: wholeNumber(1, 1_000_000) },
  },
  label() {
    if (this.name) return this.name;
    if (this.transport === 'simulated') return this._('field-connection.simulated');
    if (!NETWORKED.includes(this.transport)) return this.path;
    const hasPort = /^(\[.*\]|[^:]*):\d+$/.test(this.host);
    const address = hasPort ? this.host : `${this.host || this.allowHosts || ''}:${this.port || 502}`;
    return this.transport === 'udp' ? `${address} (UDP)` : address;
  },
  oneditprepare() {
    prepareTransport(this);
  },
  oneditsave() {
    keepUntouched(this);
  },
});
