// The fields of served-head.html and serving.html, which both server nodes have.
import type { EditorNodeInstance, EditorNodeProperties, EditorNodePropertiesDef } from 'node-red';
import { deviceNode, knownTimeZone, wholeNumber } from './device';
import { DeviceForm } from './device-form';
import { isEnvReference, keepUntouched, showProperties, showRowsFor } from './fields';
import { LayoutMaker } from './layout-maker';
import { namesIn, namesText, saveNames } from './name-list';
import { offerSignalList } from './signal-list';
import { addStyle } from './style';
import { note } from './widgets';
import type { Translator } from './words';

export interface ServingProperties extends EditorNodeProperties {
  listener: string;
  profile: string;
  staleAfter: string;
  writes: string;
  writablePoints: string[];
  writeTimeout: string;
  timeZone: string;
}

const NAMES_SHOWN = 10;

/** Of the form that is open. */
let layoutMaker: LayoutMaker | undefined;

export const servingDefaults: EditorNodePropertiesDef<ServingProperties> = {
  name: { value: '' },
  listener: { value: '', type: 'field-listener', required: true },
  profile: { value: '', type: 'device-profile', required: true },
  staleAfter: { value: '', validate: wholeNumber(0, 2 ** 31 - 1) },
  writes: { value: 'refuse' },
  writablePoints: { value: [] },
  writeTimeout: { value: '', validate: wholeNumber(1, 2 ** 31 - 1) },
  timeZone: { value: '', validate: knownTimeZone },
};

/** The look and the outputs of a server node. */
export function serverNode(type: string): ReturnType<typeof deviceNode> & { oneditcancel(): void } {
  return {
    ...deviceNode(type),
    outputs: 2,
    outputLabels(this: EditorNodeInstance<EditorNodeProperties>, index: number) {
      return this._(index === 0 ? 'common.serving.writesOutput' : 'common.outputs.events');
    },
    oneditcancel: () => layoutMaker?.cancel(),
  };
}

function listed(names: string[]): string {
  return names.slice(0, NAMES_SHOWN).join(', ') + (names.length > NAMES_SHOWN ? ', …' : '');
}

/** For `oneditprepare`. `protocol` is the profile's section that the node serves. */
export function prepareServing(node: ServingProperties & Translator, protocol: string): DeviceForm {
  addStyle();
  showProperties(node);
  const form = new DeviceForm(node, protocol);
  layoutMaker = new LayoutMaker(form);
  offerSignalList(form);
  const field = form.part('writablePoints').val(namesText(node.writablePoints));
  const showWritable = (): void => {
    const notes = form.part('writable-notes').empty();
    if (form.points.length === 0) return;
    const known = new Set(form.points.filter(({ writable }) => writable).map(({ name }) => name));
    const unknown = namesIn(field).filter((name) => !known.has(name) && !isEnvReference(name));
    if (unknown.length > 0)
      notes.append(note('error', node._('common.serving.notWritable', { names: listed(unknown) })));
    const key = known.size > 0 ? 'common.serving.writable' : 'common.serving.noneWritable';
    notes.append(note('info', node._(key, { names: listed([...known]) })));
  };
  field.on('input', showWritable);
  form.onReport(showWritable);
  showRowsFor(form.field('writes'));
  return form;
}

/** For `oneditsave`, as its last step. */
export function saveServing(node: ServingProperties): void {
  saveNames(node, 'writablePoints');
  keepUntouched(node);
}
