import type { EditorNodeProperties } from 'node-red';
import { wholeNumber } from '../common/editor/device';
import { keepUntouched } from '../common/editor/fields';
import { RED } from '../common/editor/red';
import { prepareTransport, serialDefaults, type SerialProperties } from '../common/editor/serial-port';

type Socket = 'host' | 'port' | 'allow' | 'maxClients';
type Properties = EditorNodeProperties & SerialProperties & Record<'transport' | Socket, string> & { echo: boolean };

RED.nodes.registerType<Properties>('field-listener', {
  category: 'config',
  defaults: {
    name: { value: '' },
    transport: { value: 'tcp' },
    host: { value: '' },
    port: { value: '', validate: wholeNumber(1, 65_535) },
    allow: { value: '' },
    maxClients: { value: '', validate: wholeNumber(1, 1000) },
    ...serialDefaults,
    echo: { value: false },
  },
  label() {
    if (this.name) return this.name;
    if (this.transport === 'serial') return this.path;
    return [this.host || '127.0.0.1', this.port].filter(Boolean).join(':');
  },
  oneditprepare() {
    prepareTransport(this);
  },
  oneditsave() {
    keepUntouched(this);
  },
});
