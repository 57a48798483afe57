import type { EditorNodeProperties } from 'node-red';
import { deviceNode, wholeNumber } from '../common/editor/device';
import { currentValue, textOf } from '../common/editor/fields';
import { RED } from '../common/editor/red';

interface Properties extends EditorNodeProperties {
  connection: string;
  listener: string;
  frames: boolean;
  interval: string;
}

function hasOnePlace(this: object): boolean {
  const chosen = ['connection', 'listener'].map((name) => textOf(currentValue(this, name)));
  return chosen.filter((id) => id !== '' && id !== '_ADD_').length === 1;
}

RED.nodes.registerType<Properties>('bus-monitor', {
  ...deviceNode('bus-monitor'),
  paletteLabel: 'bus monitor',
  outputs: 2,
  defaults: {
    name: { value: '' },
    connection: { value: '', type: 'field-connection', required: false, validate: hasOnePlace },
    listener: { value: '', type: 'field-listener', required: false },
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
