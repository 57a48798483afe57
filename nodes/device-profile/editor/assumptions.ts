import type { Assumption, MapFault } from '../../common/editor-api';
import { textOf } from '../../common/editor/fields';
import { span } from '../../common/editor/widgets';
import { faultText, inUserLanguage, type Translator } from '../../common/editor/words';
import { fieldGrid, type GridRow } from './field-grid';

export type OnChoice = (option: string, value: string) => void;

/** `type:S2` is of the kind `type`, about the text `S2`. */
function partsOf(option: string): { kind: string; text?: string } {
  const at = option.indexOf(':');
  return at < 0 ? { kind: option } : { kind: option.slice(0, at), text: option.slice(at + 1) };
}

/** Puts the map's own text in after the look-up, which would escape it, and expand what looks like a reference. */
function worded(node: Translator, key: string, name: string, text: string): string {
  return node._(`device-profile.${key}`, { [name]: '\u0001' }).replace('\u0001', () => text);
}

export function labelOf(node: Translator, option: string): string {
  const { kind, text } = partsOf(option);
  return text === undefined
    ? node._(`device-profile.options.${kind}`)
    : worded(node, `optionsFor.${kind}`, 'text', text);
}

/** The loader's messages name options, and a form has labels for them. */
export function withFieldName(node: Translator, fault: MapFault): MapFault {
  const { question } = fault;
  if (!question) return fault;
  return {
    ...fault,
    message: `${inUserLanguage(question.doubt)} ${worded(node, 'answerIn', 'field', labelOf(node, question.option))}`,
  };
}

/** One that is ambiguous has nothing chosen. */
export function choiceField(node: Translator, assumption: Assumption, onChange: OnChoice): JQuery {
  const { option, value, choices, ambiguous } = assumption;
  const field = choices.length === 0 ? $('<input type="text">') : $('<select>');
  if (choices.length > 0) {
    if (ambiguous) field.append($('<option value="" disabled>').text(node._('device-profile.choose')));
    for (const choice of ambiguous || choices.includes(value) ? choices : [...choices, value]) {
      const key = `device-profile.choices.${partsOf(option).kind}.${choice}`;
      const text = /^([a-z]\w*|\*)$/i.test(choice) ? node._(key, { defaultValue: choice }) : choice;
      field.append($('<option>').val(choice).text(text));
    }
  }
  field.toggleClass('input-error', ambiguous).prop('value', ambiguous ? '' : value);
  return field.on('change', () => onChange(option, textOf(field.val())));
}

function rowOf(node: Translator, assumption: Assumption, onChange: OnChoice): GridRow {
  const { option } = assumption;
  const id = `fieldline-assume-${option.replace(/\W/g, (sign) => `-${sign.charCodeAt(0)}-`)}`;
  return { id, label: labelOf(node, option), field: choiceField(node, assumption, onChange) };
}

/** What was assumed about a register map, as fields to change it in. */
export function assumptionFields(node: Translator, assumptions: Assumption[], onChange: OnChoice): JQuery[] {
  const rows = assumptions.map((each) => rowOf(node, each, onChange));
  return fieldGrid(node._('device-profile.assumed'), rows);
}

/** What the map leaves open, each with the reason for asking. */
export function questionFields(node: Translator, open: Assumption[], faults: MapFault[], onChange: OnChoice): JQuery[] {
  const rows = open.map((each): GridRow => {
    const fault = faults.find(({ question }) => question?.option === each.option);
    const reason =
      fault?.question && faultText(node, { line: fault.line, message: inUserLanguage(fault.question.doubt) });
    return { ...rowOf(node, each, onChange), afterLabel: span(reason ?? '', 'fieldline-dim').css('display', 'block') };
  });
  return fieldGrid(node._('device-profile.questions'), rows);
}
