// The unit id field, which takes one number or a list.
import { isUnitList, type ListedUnit, parseUnitList } from '../../../lib/base/unit-list';
import { wholeNumber } from '../../common/editor/device';
import type { DeviceForm } from '../../common/editor/device-form';
import { chosenConfig, currentValue, isEnvReference, textOf } from '../../common/editor/fields';
import { profileOfNode } from '../../common/editor/profile-checks';
import { note } from '../../common/editor/widgets';

const UNIT_IDS = { min: 0, max: 255 };

/** Nothing for a single unit, and text for a faulty list. */
function listIn(value: unknown): ListedUnit[] | string | undefined {
  return isUnitList(value) && !isEnvReference(value) ? parseUnitList(value, UNIT_IDS) : undefined;
}

export function isValidUnitId(value: unknown): boolean {
  const list = listIn(value);
  return list === undefined ? wholeNumber(UNIT_IDS.min, UNIT_IDS.max)(value) : typeof list !== 'string';
}

/** Unit 0 is everybody, except in Modbus TCP and for a model that says otherwise. */
export function isBroadcast(node: object): boolean {
  const now = (name: string): string => textOf(currentValue(node, name)).trim().toLowerCase();
  if (Number(now('unitId') || 1) !== 0) return false;
  const transport = textOf(chosenConfig(node, 'connection')?.transport).toLowerCase() || 'serial';
  const framing = now('framing') || (['serial', 'simulated'].includes(transport) ? 'rtu' : 'tcp');
  const broadcast = chosenConfig(node, 'profile') ? profileOfNode(node)?.broadcast : true;
  return ['rtu', 'ascii'].includes(framing) && broadcast === true;
}

/** Takes a unit that the scan found. A list gains it, and then this gives true. */
export function takeUnit(form: DeviceForm, unitId: number): boolean {
  const field = form.field('unitId');
  const text = textOf(field.val());
  const list = listIn(text);
  if (list === undefined) field.val(unitId);
  else if (typeof list === 'string' || !list.some(({ id }) => id === unitId))
    field.val(`${text.replace(/[\s,;]+$/, '')}, ${unitId}`);
  field.trigger('change');
  return list !== undefined;
}

/** With a list, Read now has a choice of the unit to read. */
export function prepareUnits(form: DeviceForm): void {
  const field = form.field('unitId');
  const choice = $('<select id="fieldline-read-unit" style="width: auto; max-width: 40%; margin: 0">')
    .attr('aria-label', form.node._('modbus-device.unitId'))
    .insertAfter(form.part('read'));
  const show = (): void => {
    const list = listIn(field.val());
    const units = Array.isArray(list) ? list : [];
    const chosen = choice.val();
    const options = units.map(({ id, label }) => new Option(label, String(id), false, String(id) === chosen));
    choice
      .empty()
      .append(options)
      .toggle(units.length > 0);
    form.chosen.unitId = units.length > 0 ? choice.val() : undefined;
    const notes = form.part('list-notes').empty();
    if (typeof list === 'string') notes.append(note('error', form.node._('modbus-device.badList')));
    else if (list) notes.append(note('info', form.node._('modbus-device.listed', { units: units.length })));
  };
  // The field's change also clears what Read now shows of the last unit.
  choice.on('change', () => field.trigger('change'));
  field.on('input change', show);
  show();
}
