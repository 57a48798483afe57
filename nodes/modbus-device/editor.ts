import { deviceNode, pollsOneDevice } from '../common/editor/device';
import type { DeviceForm } from '../common/editor/device-form';
import { pollingDefaults, type PollingProperties, preparePolling, savePolling } from '../common/editor/polling';
import { knownPoints } from '../common/editor/profile-checks';
import { RED } from '../common/editor/red';
import { note, smallButton } from '../common/editor/widgets';
import { prepareScan } from './editor/scan';
import { isBroadcast, isValidUnitId, prepareUnits } from './editor/units';

interface Properties extends PollingProperties {
  unitId: string;
  framing: string;
}

/** Offers the model's factory address while the node is still at the usual one. */
function offerFactoryUnit(form: DeviceForm): void {
  const field = form.field('unitId');
  const place = form.part('unit-notes');
  const toggle = (): void => void place.toggle(Number(field.val() || 1) === 1);
  field.on('input change', toggle);
  form.onReport(() => {
    const unitId = form.report.profile?.unitId ?? 1;
    const adopt = smallButton(form.node._('common.use', { value: unitId }), () => field.val(unitId).trigger('change'));
    place.empty().append(unitId === 1 ? [] : note('info', form.node._('modbus-device.factoryUnit', { unitId }), adopt));
  });
}

RED.nodes.registerType<Properties, { password: string }>('modbus-device', {
  ...deviceNode('modbus-device'),
  paletteLabel: 'modbus device',
  defaults: {
    ...pollingDefaults,
    interval: { value: '1000', validate: pollsOneDevice(isBroadcast) },
    points: { value: [], validate: knownPoints('modbus') },
    unitId: { value: '1', validate: isValidUnitId },
    framing: { value: '' },
  },
  credentials: { password: { type: 'password' } },
  label() {
    const units = String(this.unitId ?? '') || '1';
    return this.name || `modbus ${units.length > 20 ? `${units.slice(0, 20)}…` : units}`;
  },
  oneditprepare() {
    $('#node-input-onInput').append(new Option(this._('modbus-device.onInputFlex'), 'flex'));
    const form = preparePolling(this, 'modbus');
    offerFactoryUnit(form);
    prepareUnits(form);
    prepareScan(form);
  },
  oneditsave() {
    savePolling(this);
  },
});
