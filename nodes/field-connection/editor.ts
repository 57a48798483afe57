import type { EditorNodeProperties } from 'node-red';
import { wholeNumber } from '../common/editor/device';
import {
  currentValue,
  textOf,
  keepUntouched,
  requiredWhen,
  showProperties,
  showRowsFor,
} from '../common/editor/fields';
import { RED } from '../common/editor/red';
import { offerSerialChoices } from '../common/editor/serial-port';
import { addStyle } from '../common/editor/style';

type Field = 'transport' | 'path' | 'baudRate' | 'dataBits' | 'parity' | 'stopBits' | 'host' | 'port' | 'allowHosts';
type Limit = 'connectDelay' | 'requestGap' | 'closeWhenIdle' | 'maxInFlight' | 'queueLimit';
type Properties = EditorNodeProperties & Record<Field | Limit, string> & { echo: boolean };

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
    path: { value: '', validate: requiredWhen('transport', 'serial') },
    baudRate: { value: '9600', validate: wholeNumber(50, 12_000_000) },
    dataBits: { value: '8' },
    parity: { value: 'none' },
    stopBits: { value: '1' },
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
    addStyle();
    showProperties(this);
    showRowsFor($('#node-config-input-transport'));
    offerSerialChoices(this);
  },
  oneditsave() {
    keepUntouched(this);
  },
});
