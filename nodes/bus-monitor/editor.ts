import type { EditorNodeProperties } from 'node-red';
import { deviceNode, wholeNumber } from '../common/editor/device';
import { RED } from '../common/editor/red';

interface Properties extends EditorNodeProperties {
  connection: string;
  frames: boolean;
  interval: string;
}

RED.nodes.registerType<Properties>('bus-monitor', {
  ...deviceNode('bus-monitor'),
  paletteLabel: 'bus monitor',
  outputs: 2,
  defaults: {
    name: { value: '' },
    connection: { value: '', type: 'field-connection', required: true },
    frames: { value: true },
    interval: { value: '10000', validate: wholeNumber(0, 2 ** 31 - 1) },
  },
  label() {
    return this.name || this._('bus-monitor.label');
  },
  outputLabels(index) {
    return this._(index === 0 ? 'bus-monitor.framesOutput' : 'bus-monitor.figuresOutput');
  },
});
