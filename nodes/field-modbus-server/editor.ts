import { wholeNumber } from '../common/editor/device';
import { RED } from '../common/editor/red';
import {
  cancelServing,
  prepareServing,
  saveServing,
  serverNode,
  servingDefaults,
  type ServingProperties,
} from '../common/editor/serving';

type Properties = ServingProperties & Record<'unitId' | 'framing' | 'whenInvalid' | 'timeZone', string>;

RED.nodes.registerType<Properties>('field-modbus-server', {
  ...serverNode('field-modbus-server'),
  paletteLabel: 'modbus server',
  defaults: {
    ...servingDefaults,
    unitId: { value: '1', validate: wholeNumber(0, 255) },
    framing: { value: '' },
    whenInvalid: { value: 'refuse' },
    timeZone: { value: '' },
  },
  label() {
    return this.name || `modbus server ${this.unitId === '' ? 1 : (this.unitId ?? 1)}`;
  },
  oneditprepare() {
    const form = prepareServing(this, 'modbus');
    const zone = form.field('timeZone');
    form.onReport(() =>
      zone.closest('.form-row').toggle(form.points.some(({ isTime }) => isTime) || zone.val() !== ''),
    );
  },
  oneditcancel: cancelServing,
  oneditsave() {
    saveServing(this);
  },
});
