import type { EditorNodeProperties } from 'node-red';
import { deviceNode, knownTimeZone, wholeNumber } from '../common/editor/device';
import { keepUntouched, showProperties, textOf } from '../common/editor/fields';
import { namesText, saveNames } from '../common/editor/name-list';
import { RED } from '../common/editor/red';
import { addStyle } from '../common/editor/style';
import { offerChoices } from '../common/editor/widgets';

interface Properties extends EditorNodeProperties {
  points: string[];
  period: string;
  timeZone: string;
  rollover: string;
  maxPerHour: string;
  store: string;
}

const PERIODS = { 60000: 'minute', 900000: 'quarter', 1800000: 'half', 3600000: 'hour', day: 'day', month: 'month' };
const isDuration = wholeNumber(100, 366 * 86_400_000);

RED.nodes.registerType<Properties>('field-consumption', {
  ...deviceNode('field-consumption'),
  paletteLabel: 'consumption',
  outputs: 1,
  defaults: {
    name: { value: '' },
    points: { value: [] },
    period: { value: '900000', validate: (value) => /^(day|month)$/i.test(textOf(value).trim()) || isDuration(value) },
    timeZone: { value: '', validate: knownTimeZone },
    rollover: { value: '' },
    maxPerHour: { value: '' },
    store: { value: '' },
  },
  label() {
    return this.name || this._('field-consumption.label');
  },
  outputLabels() {
    return this._('field-consumption.output');
  },
  oneditprepare() {
    addStyle();
    const { stores = [] } = (RED.settings as { context?: { stores?: string[] } }).context ?? {};
    $('#node-input-store').append(stores.map((store) => $('<option>').val(store).text(store)));
    showProperties(this);
    $('#fieldline-points').val(namesText(this.points));
    offerChoices($('#node-input-period'), $('#fieldline-periods'), () =>
      Object.entries(PERIODS).map(([value, key]) => ({ value, detail: this._(`field-consumption.periods.${key}`) })),
    );
  },
  oneditsave() {
    saveNames(this, 'points');
    keepUntouched(this);
  },
});
