// What the definitions of all device nodes share.
import type { EditorNodeInstance, EditorNodeProperties } from 'node-red';
import { isEnvReference, keepUntouched, showProperties, textOf } from './fields';

/** A validator for a whole number that may be empty, hex or an environment variable. */
export function wholeNumber(min: number, max: number): (value: unknown) => boolean {
  return (value) => {
    const text = textOf(value).trim();
    if (text === '' || isEnvReference(text)) return true;
    return Number.isInteger(Number(text)) && Number(text) >= min && Number(text) <= max;
  };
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
      showProperties(this);
    },
    oneditsave() {
      keepUntouched(this);
    },
  };
}
