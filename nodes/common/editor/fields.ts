// A form's fields and the node's properties behind them. Hand-written flows leave properties out, or give numbers and
// ${ENV} where a form has a list or a tick, and Node-RED would overwrite all of those on saving.
import type { Properties } from '../editor-api';
import { RED } from './red';
import type { Translator } from './words';

interface EditedNode extends Properties {
  id: string;
  type: string;
  credentials?: Properties;
  _def: { category: string; defaults: Record<string, { value: unknown; type?: string }>; credentials?: object };
}

export function textOf(value: unknown): string {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean' ? String(value) : '';
}

export function isEnvReference(value: unknown): boolean {
  return /^\$(\{.+\}|\(.+\))$/.test(textOf(value));
}

export function isTrue(value: unknown): boolean {
  return /^(true|1|on)$/i.test(textOf(value).trim());
}

function fieldOf(node: EditedNode, name: string): JQuery {
  return $(`#node-${node._def.category === 'config' ? 'config-' : ''}input-${name}`);
}

function valueIn(field: JQuery): unknown {
  return field.is(':checkbox') ? field.prop('checked') : field.val();
}

/** What the field holds until the user changes it. */
function initialValue(node: EditedNode, name: string, field: JQuery): string | boolean {
  const { value: usual, type } = node._def.defaults[name] ?? {};
  const isObject = $.isPlainObject(node[name]);
  // jQuery drops carriage returns from a field's value.
  const text = (isObject ? JSON.stringify(node[name]) : textOf(node[name])).replaceAll('\r', '');
  if (field.is(':checkbox')) return isTrue(text || usual);
  if (type) return text || '_ADD_';
  return field.is('select') && field.find('option[value=""]').length === 0 ? text || textOf(usual) : text;
}

/** Sets a list to a value, even to one that it does not offer. */
export function choose(select: JQuery, value: string): void {
  if (select.val(value).val() === null) select.append($('<option>').val(value).text(value)).val(value);
}

/** For `oneditprepare`: lists and ticks show what the runtime makes of the properties. */
export function showProperties(edited: object): void {
  const node = edited as EditedNode;
  for (const [name, { type }] of Object.entries(node._def.defaults)) {
    const field = fieldOf(node, name).data('owner', node);
    const value = initialValue(node, name, field);
    if (typeof value === 'boolean') field.prop('checked', value);
    else if (field.is('select') && !type) choose(field, value);
    else if ($.isPlainObject(node[name])) field.val(value);
  }
}

/** For `oneditsave`, as its last step: properties that the user left alone stay exactly as they were. */
export function keepUntouched(edited: object): void {
  const node = edited as EditedNode;
  if (!RED.nodes.node(node.id)) return;
  // Node-RED passes over a property whose field it does not find.
  for (const name of Object.keys(node._def.defaults)) {
    const field = fieldOf(node, name);
    if (valueIn(field) === initialValue(node, name, field)) field.removeAttr('id');
  }
  for (const name of Object.keys(node._def.credentials ?? {})) {
    const field = fieldOf(node, name);
    if (field.val() === '' && !node.credentials?.[name] && !node.credentials?.[`has_${name}`]) field.removeAttr('id');
  }
}

/** A property as it would be if the node's form, where it is open, were saved now. */
export function currentValue(edited: object, name: string): unknown {
  const node = edited as EditedNode;
  const field = fieldOf(node, name);
  const isEdited = field.data('owner') === node && valueIn(field) !== initialValue(node, name, field);
  return isEdited ? valueIn(field) : node[name];
}

export function currentProperties(edited: object): Properties {
  const { id, type, _def } = edited as EditedNode;
  return {
    id,
    type,
    ...Object.fromEntries(Object.keys(_def.defaults).map((name) => [name, currentValue(edited, name)])),
  };
}

/** The config node that a property of this node names now. */
export function chosenConfig(edited: object, name: string): Properties | undefined {
  return (RED.nodes.node(textOf(currentValue(edited, name))) as Properties | null) ?? undefined;
}

/** A validator for a property that is needed only while another has this value. */
export function requiredWhen(other: string, wanted: string): (this: object, value: unknown) => boolean {
  return function (value) {
    const chosen = textOf(currentValue(this, other)) || (this as EditedNode)._def.defaults[other]?.value;
    return chosen !== wanted || textOf(value).trim() !== '';
  };
}

export type Validator = (this: object, value: unknown, options?: unknown) => boolean;

/** A validator whose text is shown at the warning triangle. Node-RED takes one only from a function of two parameters. */
export function withReason(check: (node: Translator & Properties, value: unknown) => true | string): Validator {
  return function (value, _options) {
    return check(this as Translator & Properties, value) as boolean;
  };
}

/** Shows only the rows whose `data-when` lists the chosen value. An environment variable could be any of them. */
export function showRowsFor(select: JQuery): void {
  select.on('change', () => {
    const chosen = textOf(select.val()).toLowerCase();
    for (const row of select.closest('form').find('[data-when]')) {
      $(row).toggle(isEnvReference(chosen) || (row.dataset.when ?? '').split(' ').includes(chosen));
    }
  });
}
