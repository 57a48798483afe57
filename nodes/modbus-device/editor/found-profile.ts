// The profile for a unit that a scan has found.
import type { Model, Properties } from '../../common/editor-api';
import type { DeviceForm } from '../../common/editor/device-form';
import { textOf } from '../../common/editor/fields';
import { RED } from '../../common/editor/red';

function includes(settings: Properties, wanted: Properties): boolean {
  return Object.entries(wanted).every(([name, value]) => textOf(settings[name]) === textOf(value));
}

/** The id of a profile node with just these settings. One with others, such as a ratio, describes another device. */
function profileFor(model: string, settings: Properties): string {
  let id: string | undefined;
  RED.nodes.eachConfig((each) => {
    const config = each as Properties;
    const isBuiltin = config.type === 'device-profile' && (config.source || 'builtin') === 'builtin';
    const own = (config.settings || {}) as Properties;
    const isSame = config.model === model && includes(own, settings) && includes(settings, own);
    if (isBuiltin && isSame && !config.z && !config.d) id ??= config.id as string;
    return true;
  });
  if (id) return id;
  id = RED.nodes.id();
  const wasDirty = RED.nodes.dirty();
  const name = Object.keys(settings).length > 0 ? `${model} (${Object.values(settings).join(', ')})` : '';
  const added = { id, type: 'device-profile', name, source: 'builtin', model, text: '', path: '', settings };
  RED.nodes.import([added], { markChanged: true } as never);
  RED.history.push({ t: 'add', nodes: [id], dirty: wasDirty } as never);
  RED.nodes.dirty(true);
  return id;
}

export function chooseProfile(form: DeviceForm, model: Model, settings: Properties): void {
  const field = form.field('profile');
  const id = profileFor(model.id, settings);
  const label = textOf((RED.nodes.node(id) as Properties).name) || model.id;
  if (field.val(id).val() === null) field.prepend($('<option>').val(id).text(label)).val(id);
  field.trigger('change');
}

/** Whether the profile that the form has is that model's, with those settings. */
export function hasProfileOf(form: DeviceForm, model: Model, settings: Properties): boolean {
  const { profile, settings: declared = {} } = form.report;
  const given = form.request().profile?.settings;
  const usual = Object.fromEntries(Object.entries(declared).map(([name, spec]) => [name, spec.default]));
  return profile?.id === model.id && includes({ ...usual, ...(typeof given === 'object' && given) }, settings);
}
