import type { SettingSpec } from '../../../lib/profile/format';
import type { ProfileReport, Properties } from '../../common/editor-api';
import { choose, isEnvReference, isTrue, textOf } from '../../common/editor/fields';
import { mark, smallButton, span } from '../../common/editor/widgets';
import { inUserLanguage, type Translator } from '../../common/editor/words';
import { assumptionFields } from './assumptions';
import { fieldGrid, type GridRow } from './field-grid';

/** Settings are an object, or text: its JSON, or an environment variable that holds that. */
function parsed(settings: unknown): Properties | string {
  if (typeof settings !== 'string') return { ...(settings as Properties | undefined) };
  try {
    return { ...(JSON.parse(settings.trim() || '{}') as Properties) };
  } catch {
    return settings;
  }
}

/** A field for each setting that the profile declares. Only what the user sets is stored. */
export class SettingsFields {
  value: Properties | string;
  touched = false;
  private report: ProfileReport = { faults: [] };
  private drawn = '';

  constructor(
    private readonly node: Translator,
    private readonly place: JQuery,
    settings: unknown,
    private readonly onChange: () => void,
  ) {
    this.value = parsed(settings);
  }

  replace(settings: unknown): void {
    this.value = parsed(settings);
    this.touched = true;
    this.drawn = '';
  }

  show(report: ProfileReport): void {
    // While a profile is being typed, its last known settings stay.
    if (report.settings || report.withheld) this.report = report;
    const { settings = {}, assumptions = [] } = this.report;
    const shape = JSON.stringify([settings, assumptions]);
    if (shape === this.drawn) return;
    this.drawn = shape;
    const { node, value } = this;
    if (typeof value === 'string') return void this.place.empty().append(this.asText(value));
    const others = Object.keys(value).filter(
      (name) => !Object.hasOwn(settings, name) && !assumptions.some(({ option }) => option === name),
    );
    const rows = [
      ...Object.entries(settings).map(([name, spec]) => this.rowFor(name, spec, value[name])),
      ...others.map((name) => this.rowForUndeclared(name, value[name])),
    ];
    this.place.empty().append(
      fieldGrid(node._('device-profile.settings'), rows),
      assumptionFields(node, assumptions, (option, choice) => this.set(option, choice)),
    );
  }

  private set(name: string, value: unknown): void {
    if (typeof this.value === 'string') return;
    if (value === '') delete this.value[name];
    else this.value[name] = value;
    this.touched = true;
    this.onChange();
  }

  private asText(text: string): JQuery[] {
    const field = $('<input type="text">').val(text);
    field.on('input', () => {
      this.value = parsed(field.val());
      this.touched = true;
      this.onChange();
    });
    return fieldGrid(this.node._('device-profile.settings'), [{ id: 'fieldline-settings-text', label: 'JSON', field }]);
  }

  private rowFor(name: string, spec: SettingSpec, value: unknown): GridRow {
    const caution = mark(this.node._('device-profile.unconfirmed'));
    return {
      id: `fieldline-setting-${name}`,
      label: inUserLanguage(spec.title) || name,
      field: this.fieldFor(name, spec, textOf(value)),
      afterLabel: spec.assumed ? caution.attr('title', this.node._('device-profile.unconfirmedHint')) : undefined,
      afterField: spec.unit ? span(spec.unit) : undefined,
    };
  }

  private rowForUndeclared(name: string, value: unknown): GridRow {
    const row = this.rowFor(name, { type: 'text', default: '' }, value);
    const remove = smallButton(this.node._('device-profile.remove'), () => {
      this.drawn = '';
      this.set(name, '');
    });
    return { ...row, afterField: remove };
  }

  private fieldFor(name: string, spec: SettingSpec, text: string): JQuery {
    if (spec.type === 'boolean' && !isEnvReference(text)) {
      const box = $('<input type="checkbox">').prop('checked', isTrue(text || spec.default));
      return box.on('change', () => this.set(name, box.prop('checked')));
    }
    if (spec.type === 'choice') {
      const options = (spec.options ?? []).map((each) =>
        typeof each === 'object' ? each : { value: each, title: '' },
      );
      const select = $('<select>').append(
        options.map(({ value, title }) =>
          $('<option>')
            .val(String(value))
            .text(inUserLanguage(title) || String(value)),
        ),
      );
      choose(select, text || String(spec.default));
      return select.on('change', () =>
        this.set(name, options.find(({ value }) => String(value) === select.val())?.value ?? select.val()),
      );
    }
    const input = $('<input type="text">').val(text).attr('placeholder', String(spec.default));
    return input.on('input', () => {
      const typed = textOf(input.val()).trim();
      const isNumeric = spec.type === 'integer' || spec.type === 'number';
      const number = isNumeric && typed !== '' ? Number(typed) : NaN;
      const { min = -Infinity, max = Infinity } = spec;
      const fits = number >= min && number <= max && (spec.type === 'number' || Number.isInteger(number));
      input.toggleClass('input-error', isNumeric && typed !== '' && !fits && !isEnvReference(typed));
      this.set(name, Number.isFinite(number) ? number : typed);
    });
  }
}
