import type { EditorNodeProperties } from 'node-red';
import { parseUnitList } from '../../lib/base/unit-list';
import { deviceNode, wholeNumber } from '../common/editor/device';
import { isEnvReference, textOf } from '../common/editor/fields';
import { RED } from '../common/editor/red';

type Field = 'listener' | 'clientFraming' | 'connection' | 'framing' | 'units' | 'timeout';
type Properties = EditorNodeProperties & Record<Field, string> & { readOnly: boolean };

function isValidUnits(value: unknown): boolean {
  const text = textOf(value);
  return (
    /^\s*(all)?\s*$/i.test(text) || isEnvReference(text) || Array.isArray(parseUnitList(text, { min: 0, max: 255 }))
  );
}

RED.nodes.registerType<Properties>('field-modbus-bridge', {
  ...deviceNode('field-modbus-bridge'),
  paletteLabel: 'modbus bridge',
  inputs: 0,
  outputs: 1,
  defaults: {
    name: { value: '' },
    listener: { value: '', type: 'field-listener', required: true },
    clientFraming: { value: '' },
    connection: { value: '', type: 'field-connection', required: true },
    framing: { value: '' },
    units: { value: '', validate: isValidUnits },
    timeout: { value: '', validate: wholeNumber(1, 600_000) },
    readOnly: { value: true },
  },
  label() {
    return this.name || 'modbus bridge';
  },
  outputLabels() {
    return this._('common.outputs.events');
  },
});
