import type { EditorNodeProperties } from 'node-red';
import { keepUntouched, showProperties } from '../common/editor/fields';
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
        // While the form is open, the box may differ from the node.
        const box = $('#alcobarrier-connection-form #node-config-input-simulated');
        const simulated = box.length > 0 ? box.is(':checked') : this.simulated;
        return simulated || /^(https?:\/\/[^\s@]+|\$[{(].+[)}])$/i.test((url ?? '').trim());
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
