// What the definitions of all device nodes share.
import type { EditorNodeInstance, EditorNodeProperties } from 'node-red';
import type { Properties } from '../editor-api';
import { isEnvReference, keepUntouched, showProperties, textOf, type Validator, withReason } from './fields';
import { addStyle } from './style';

/** The event on a device node's form that Done was pressed. */
export const SAVING = 'fieldline-saving';

/** A validator for a whole number that may be empty, hex or an environment variable. */
export function wholeNumber(min: number, max: number): (value: unknown) => boolean {
  return (value) => {
    const text = textOf(value).trim();
    if (text === '' || isEnvReference(text)) return true;
    return Number.isInteger(Number(text)) && Number(text) >= min && Number(text) <= max;
  };
}

export const knownTimeZone = withReason((node, value) => {
  const timeZone = textOf(value).trim();
  try {
    if (!['', 'local'].includes(timeZone) && !isEnvReference(timeZone)) new Intl.DateTimeFormat('en-US', { timeZone });
    return true;
  } catch {
    return node._('common.unknownZone');
  }
});

/** A validator for `interval`, as nobody answers a poll that is sent to everybody. */
export function pollsOneDevice(isBroadcast: (node: Properties) => boolean): Validator {
  return withReason((node, value) => {
    if (!wholeNumber(0, 2 ** 31 - 1)(value)) return 'interval';
    const isPolling = !isEnvReference(value) && Number(textOf(value).trim() || 1) > 0;
    return isPolling && isBroadcast(node) ? node._('common.pollsBroadcast') : true;
  });
}

/** For `oneditsave`, as its last step. */
export function saveDevice(node: object): void {
  $('#dialog-form').triggerHandler(SAVING);
  keepUntouched(node);
}

/** The look and the outputs of a device node. One with form handlers of its own makes these two calls in them. */
export function deviceNode(type: string): {
  category: string;
  color: string;
  icon: string;
  inputs: 1;
  outputs: number;
  outputLabels: (this: EditorNodeInstance<EditorNodeProperties>, index: number) => string;
  labelStyle: (this: EditorNodeInstance<EditorNodeProperties>) => string;
  oneditprepare: (this: object) => void;
  oneditsave: (this: object) => void;
} {
  return {
    category: 'Fieldline',
    color: '#8fc7c1',
    icon: `${type}.svg`,
    inputs: 1,
    outputs: 3,
    outputLabels(index) {
      return this._(`common.outputs.${['data', 'replies', 'events'][index]}`);
    },
    labelStyle() {
      return this.name ? 'node_label_italic' : '';
    },
    oneditprepare() {
      addStyle();
      showProperties(this);
    },
    oneditsave() {
      saveDevice(this);
    },
  };
}
