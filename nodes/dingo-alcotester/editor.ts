import { breathTestDefaults, type BreathTestProperties, prepareBreathTest } from '../common/editor/breath-test';
import { deviceNode } from '../common/editor/device';
import { prepareLineDefaults } from '../common/editor/line-defaults';
import { RED } from '../common/editor/red';

const FACTORY_LINE = { baudRate: 4800, dataBits: 8, parity: 'none', stopBits: 1 };

RED.nodes.registerType<BreathTestProperties>('dingo-alcotester', {
  ...deviceNode('dingo-alcotester'),
  paletteLabel: 'dingo',
  defaults: breathTestDefaults('field-connection'),
  label() {
    return this.name || 'dingo';
  },
  oneditprepare() {
    prepareLineDefaults(prepareBreathTest(this), FACTORY_LINE);
  },
});
