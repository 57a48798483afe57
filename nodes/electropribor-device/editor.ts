import { deviceNode, wholeNumber } from '../common/editor/device';
import { pollingDefaults, type PollingProperties, preparePolling, savePolling } from '../common/editor/polling';
import { RED } from '../common/editor/red';

interface Properties extends PollingProperties {
  address: string;
}

RED.nodes.registerType<Properties>('electropribor-device', {
  ...deviceNode('electropribor-device'),
  paletteLabel: 'electropribor',
  defaults: { ...pollingDefaults, address: { value: '1', validate: wholeNumber(0, 0xffff) } },
  label() {
    return this.name || `electropribor ${this.address === '' ? 1 : (this.address ?? 1)}`;
  },
  oneditprepare() {
    preparePolling(this, 'electropribor', 'cp8501');
  },
  oneditsave() {
    savePolling(this);
  },
});
