import { breathTestDefaults, type BreathTestProperties } from '../common/editor/breath-test';
import { deviceNode } from '../common/editor/device';
import { RED } from '../common/editor/red';

RED.nodes.registerType<BreathTestProperties>('dingo-alcotester', {
  ...deviceNode('dingo-alcotester'),
  paletteLabel: 'dingo',
  defaults: breathTestDefaults('field-connection'),
  label() {
    return this.name || 'dingo';
  },
});
