import type { EditorNodeProperties } from 'node-red';
import { wholeNumber } from '../common/editor/device';
import { keepUntouched, requiredWhen, showProperties, showRowsFor } from '../common/editor/fields';
import { RED } from '../common/editor/red';
import { ask, explain } from '../common/editor/server';
import { addStyle } from '../common/editor/style';
import { type Choice, note, offerChoices } from '../common/editor/widgets';
import type { Translator } from '../common/editor/words';

type Field = 'transport' | 'path' | 'baudRate' | 'dataBits' | 'parity' | 'stopBits' | 'host' | 'port';
type Limit = 'connectDelay' | 'requestGap' | 'closeWhenIdle' | 'maxInFlight' | 'queueLimit';
type Properties = EditorNodeProperties & Record<Field | Limit, string> & { echo: boolean };

const BAUD_RATES = [1200, 2400, 4800, 9600, 14_400, 19_200, 38_400, 57_600, 115_200];

async function serialPorts(node: Translator): Promise<Choice[]> {
  const notes = $('#fieldline-port-notes').empty();
  try {
    const ports = await ask<{ path: string; detail?: string }[]>('serial-ports');
    if (ports.length === 0) notes.append(note('info', node._('field-connection.noPorts')));
    return ports.map(({ path, detail }) => ({ value: path, detail }));
  } catch (error) {
    notes.append(note('error', explain(node, error)));
    return [];
  }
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
    host: { value: '', validate: requiredWhen('transport', 'tcp') },
    port: { value: '502', validate: wholeNumber(1, 65_535) },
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
    if (this.transport !== 'tcp') return this.path;
    return /^(\[.*\]|[^:]*):\d+$/.test(this.host) ? this.host : `${this.host}:${this.port || 502}`;
  },
  oneditprepare() {
    addStyle();
    showProperties(this);
    showRowsFor($('#node-config-input-transport'));
    offerChoices($('#node-config-input-path'), $('#fieldline-ports'), () => serialPorts(this));
    offerChoices($('#node-config-input-baudRate'), $('#fieldline-rates'), () =>
      BAUD_RATES.map((rate) => ({ value: String(rate) })),
    );
  },
  oneditsave() {
    keepUntouched(this);
  },
});
