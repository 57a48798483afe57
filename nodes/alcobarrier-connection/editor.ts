import type { EditorNodeProperties } from 'node-red';
import { currentValue, keepUntouched, showProperties } from '../common/editor/fields';
import { RED } from '../common/editor/red';

interface Properties extends EditorNodeProperties {
  url: string;
  tls: string;
  simulated: boolean;
}

RED.nodes.registerType<Properties, { username: string; password: string }>('alcobarrier-connection', {
  category: 'config',
  defaults: {
    name: { value: '' },
    simulated: { value: false },
    url: {
      value: '',
      validate(url) {
        return (
          Boolean(currentValue(this, 'simulated')) || /^(https?:\/\/[^\s@]+|\$[{(].+[)}])$/i.test((url ?? '').trim())
        );
      },
    },
    tls: { value: '', type: 'tls-config', required: false },
  },
  credentials: { username: { type: 'text' }, password: { type: 'password' } },
  label() {
    return this.name || (this.simulated ? this._('alcobarrier-connection.simulated') : this.url);
  },
  oneditprepare() {
    showProperties(this);
    const [simulated, url] = [$('#node-config-input-simulated'), $('#node-config-input-url')];
    const showRows = (): void => {
      $('#alcobarrier-connection-real').toggle(!simulated.is(':checked'));
      $('#alcobarrier-connection-tls').toggle(!/^\s*(http:|$)/i.test(String(url.val())));
    };
    simulated.on('change', showRows);
    url.on('change input', showRows);
    showRows();
  },
  oneditsave() {
    keepUntouched(this);
  },
});
