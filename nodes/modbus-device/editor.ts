import { deviceNode, wholeNumber } from '../common/editor/device';
import { pollingDefaults, type PollingProperties, preparePolling, savePolling } from '../common/editor/polling';
import { RED } from '../common/editor/red';

interface Properties extends PollingProperties {
  unitId: string;
  framing: string;
}

RED.nodes.registerType<Properties, { password: string }>('modbus-device', {
  ...deviceNode('modbus-device'),
  paletteLabel: 'modbus device',
  defaults: { ...pollingDefaults, unitId: { value: '1', validate: wholeNumber(0, 255) }, framing: { value: '' } },
  credentials: { password: { type: 'password' } },
  label() {
    return this.name || `modbus ${this.unitId === '' ? 1 : (this.unitId ?? 1)}`;
  },
  oneditprepare() {
    preparePolling(this, 'modbus');
  },
  oneditsave() {
    savePolling(this);
  },
});
