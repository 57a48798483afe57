import type { EditorNodeProperties } from 'node-red';
import { wholeNumber } from '../common/editor/device';
import { keepUntouched, requiredWhen, showProperties, showRowsFor } from '../common/editor/fields';
import { RED } from '../common/editor/red';
import { offerSerialChoices } from '../common/editor/serial-port';
import { addStyle } from '../common/editor/style';

type Socket = 'host' | 'port' | 'allow' | 'maxClients';
type Serial = 'path' | 'baudRate' | 'dataBits' | 'parity' | 'stopBits';
type Properties = EditorNodeProperties & Record<'transport' | Socket | Serial, string> & { echo: boolean };

RED.nodes.registerType<Properties>('field-listener', {
  category: 'config',
  defaults: {
    name: { value: '' },
    transport: { value: 'tcp' },
    host: { value: '' },
    port: { value: '', validate: wholeNumber(1, 65_535) },
    allow: { value: '' },
    maxClients: { value: '', validate: wholeNumber(1, 1000) },
    path: { value: '', validate: requiredWhen('transport', 'serial') },
    baudRate: { value: '9600', validate: wholeNumber(50, 12_000_000) },
    dataBits: { value: '8' },
    parity: { value: 'none' },
    stopBits: { value: '1' },
    echo: { value: false },
  },
  label() {
    if (this.name) return this.name;
    if (this.transport === 'serial') return this.path;
    return [this.host || '127.0.0.1', this.port].filter(Boolean).join(':');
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
