import type { Assumption } from '../../common/editor-api';
import { textOf } from '../../common/editor/fields';
import type { Translator } from '../../common/editor/words';
import { fieldGrid } from './field-grid';

/** What was assumed about a register map, as lists to change it in. One that is ambiguous has nothing chosen. */
export function assumptionFields(
  node: Translator,
  assumptions: Assumption[],
  onChange: (option: string, value: string) => void,
): JQuery[] {
  const rows = assumptions.map(({ option, value, choices, ambiguous }) => {
    const select = $('<select>').toggleClass('input-error', ambiguous);
    if (ambiguous) select.append($('<option value="" disabled>').text(node._('device-profile.choose')));
    for (const choice of choices) {
      const text = node._(`device-profile.choices.${option}.${choice}`, { defaultValue: choice });
      select.append($('<option>').val(choice).text(text));
    }
    select.prop('value', ambiguous ? '' : value).on('change', () => onChange(option, textOf(select.val())));
    const label = node._(`device-profile.options.${option}`, { defaultValue: option });
    return { id: `fieldline-assume-${option}`, label, field: select };
  });
  return fieldGrid(node._('device-profile.assumed'), rows);
}
