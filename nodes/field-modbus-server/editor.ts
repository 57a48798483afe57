import { wholeNumber } from '../common/editor/device';
import { textOf } from '../common/editor/fields';
import { RED } from '../common/editor/red';
import {
  prepareServing,
  saveServing,
  serverNode,
  servingDefaults,
  type ServingProperties,
} from '../common/editor/serving';

type Properties = ServingProperties & Record<'unitId' | 'framing' | 'whenInvalid', string>;

RED.nodes.registerType<Properties>('field-modbus-server', {
  ...serverNode('field-modbus-server'),
  paletteLabel: 'modbus server',
  defaults: {
    ...servingDefaults,
    unitId: { value: '1', validate: wholeNumber(0, 255) },
    framing: { value: '' },
    whenInvalid: { value: 'refuse' },
  },
  label() {
    return this.name || `modbus server ${textOf(this.unitId) || 1}`;
  },
  oneditprepare() {
    const form = prepareServing(this, 'modbus');
    form.onReport(() => {
      const hasTimes = form.points.some(({ isTime }) => isTime);
      form.offerField('timeZone', hasTimes);
    });
  },
  oneditsave() {
    saveServing(this);
  },
});
