import type { EditorNodeProperties } from 'node-red';
import { RED } from '../common/editor/red';

type Properties = EditorNodeProperties & Record<'source' | 'model' | 'text' | 'path', string> & { settings: unknown };

RED.nodes.registerType<Properties>('device-profile', {
  category: 'config',
  defaults: {
    name: { value: '' },
    source: { value: 'builtin' },
    model: { value: '' },
    text: { value: '' },
    path: { value: '' },
    settings: { value: {} },
  },
  label() {
    return (
      this.name ||
      (this.source === 'file' ? this.path : this.source === 'text' ? this._('device-profile.text') : this.model)
    );
  },
  oneditprepare() {
    const source = $('#node-config-input-source');
    source.on('change', () =>
      $('[data-source]').each((_, row) => void $(row).toggle(row.dataset.source === source.val())),
    );
    $('#fieldline-settings').val(
      typeof this.settings === 'string' ? this.settings : JSON.stringify(this.settings ?? {}),
    );
  },
  oneditsave() {
    const text = String($('#fieldline-settings').val()) || '{}';
    try {
      this.settings = JSON.parse(text);
    } catch {
      this.settings = text;
    }
  },
});
