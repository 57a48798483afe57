// The fields of inputs.html, which all device nodes have.
import type { EditorNodeProperties, EditorNodePropertiesDef } from 'node-red';
import type { DeviceForm } from './device-form';
import { isEnvReference, textOf } from './fields';
import { writablePoint } from './profile-checks';
import { note, offerChoices } from './widgets';
import { inUserLanguage } from './words';

export interface InputProperties extends EditorNodeProperties {
  onInput: string;
  writePoint: string;
  latestWrite: boolean;
  keepAction: boolean;
}

export const inputDefaults: EditorNodePropertiesDef<InputProperties> = {
  onInput: { value: 'read' },
  writePoint: { value: '', validate: writablePoint },
  latestWrite: { value: false },
  keepAction: { value: true },
};

export function prepareInputs(form: DeviceForm): void {
  const [onInput, field, button] = [form.field('onInput'), form.field('writePoint'), form.part('write-points')];
  const writable = (): DeviceForm['points'] => form.points.filter((point) => point.writable);
  const show = (): void => {
    const name = textOf(field.val()).trim();
    field.closest('.form-row').toggle(name !== '' || !['read', 'flex'].includes(textOf(onInput.val())));
    button.toggle(writable().length > 0);
    const isKnown = form.points.length === 0 || writable().some((point) => point.name === name);
    const notes = form.part('write-notes').empty();
    if (name && !isKnown && !isEnvReference(name)) notes.append(note('error', form.node._('common.notWritable')));
  };
  offerChoices(field, button, () =>
    writable().map(({ name, title }) => ({ value: name, detail: inUserLanguage(title) })),
  );
  onInput.add(field).on('change input', show);
  form.onReport(show);
  show();
}
