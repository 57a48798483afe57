import type { EditorNodeProperties } from 'node-red';
import { deviceNode } from '../common/editor/device';
import { RED } from '../common/editor/red';

interface Properties extends EditorNodeProperties {
  filename: string;
  columns: string;
}

RED.nodes.registerType<Properties>('field-csv-file', {
  ...deviceNode('field-csv-file'),
  paletteLabel: 'CSV file',
  outputs: 1,
  defaults: { name: { value: '' }, filename: { value: '' }, columns: { value: '' } },
  label() {
    return this.name || this.filename || this._('field-csv-file.label');
  },
  outputLabels() {
    return this._('field-csv-file.saved');
  },
});
