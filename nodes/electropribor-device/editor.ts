import { deviceNode, pollsOneDevice, wholeNumber } from '../common/editor/device';
import { currentValue, textOf } from '../common/editor/fields';
import { pollingDefaults, type PollingProperties, preparePolling, savePolling } from '../common/editor/polling';
import { knownPoints } from '../common/editor/profile-checks';
import { RED } from '../common/editor/red';

interface Properties extends PollingProperties {
  address: string;
}

RED.nodes.registerType<Properties>('electropribor-device', {
  ...deviceNode('electropribor-device'),
  paletteLabel: 'electropribor',
  defaults: {
    ...pollingDefaults,
    interval: { value: '1000', validate: pollsOneDevice((node) => Number(currentValue(node, 'address')) === 0xffff) },
    points: { value: [], validate: knownPoints('electropribor') },
    address: { value: '1', validate: wholeNumber(0, 0xffff) },
  },
  label() {
    return this.name || `electropribor ${textOf(this.address) || 1}`;
  },
  oneditprepare() {
    preparePolling(this, 'electropribor', 'cp8501');
  },
  oneditsave() {
    savePolling(this);
  },
});
