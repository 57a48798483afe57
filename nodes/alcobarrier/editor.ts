import { breathTestDefaults, type BreathTestProperties, prepareBreathTest } from '../common/editor/breath-test';
import { deviceNode, knownTimeZone } from '../common/editor/device';
import { RED } from '../common/editor/red';

RED.nodes.registerType<BreathTestProperties & { timeZone: string }>('alcobarrier', {
  ...deviceNode('alcobarrier'),
  defaults: { ...breathTestDefaults('alcobarrier-connection'), timeZone: { value: '', validate: knownTimeZone } },
  label() {
    return this.name || 'alcobarrier';
  },
  oneditprepare() {
    prepareBreathTest(this);
  },
});
