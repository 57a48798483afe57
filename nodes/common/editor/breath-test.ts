// The fields of breath-test.html, which both breathalyser nodes have.
import type { EditorNodePropertiesDef } from 'node-red';
import { prepareActionList } from './action-list';
import { wholeNumber } from './device';
import { DeviceForm } from './device-form';
import { showProperties } from './fields';
import { inputDefaults, type InputProperties, prepareInputs } from './inputs';
import { addStyle } from './style';
import type { Translator } from './words';

export interface BreathTestProperties extends InputProperties {
  connection: string;
  testTimeout: string;
  ownTestsOnly: boolean;
}

export function breathTestDefaults(connectionType: string): EditorNodePropertiesDef<BreathTestProperties> {
  return {
    name: { value: '' },
    connection: { value: '', type: connectionType, required: true },
    testTimeout: { value: '60000', validate: wholeNumber(100, 900_000) },
    ownTestsOnly: { value: false },
    ...inputDefaults,
  };
}

/** For `oneditprepare`. */
export function prepareBreathTest(node: Translator): DeviceForm {
  addStyle();
  showProperties(node);
  const form = new DeviceForm(node);
  prepareInputs(form);
  prepareActionList(form, 'breathTest');
  return form;
}
