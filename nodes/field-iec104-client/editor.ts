import { deviceNode, wholeNumber } from '../common/editor/device';
import { textOf } from '../common/editor/fields';
import { stationDefaults, type StationProperties } from '../common/editor/iec-station';
import { link104Defaults, type Link104Properties, renameWindowsOf } from '../common/editor/iec104-link';
import { preparePolling, savePolling } from '../common/editor/polling';
import { RED } from '../common/editor/red';

interface Properties extends StationProperties, Link104Properties {
  commonAddress: string;
}

renameWindowsOf('field-iec104-client');

RED.nodes.registerType<Properties, { password: string }>('field-iec104-client', {
  ...deviceNode('field-iec104-client'),
  paletteLabel: 'IEC 104 client',
  defaults: {
    ...stationDefaults,
    commonAddress: { value: '1', validate: wholeNumber(0, 65_535) },
    ...link104Defaults,
  },
  credentials: { password: { type: 'password' } },
  label() {
    return this.name || `IEC 104 ${textOf(this.commonAddress) || 1}`;
  },
  oneditprepare() {
    const form = preparePolling(this, 'iec101');
    // TCP does the repeating, and there are no serial settings to speak of.
    form.field('retries').prev('label').addBack().hide();
    form.part('line-notes').hide();
    form.field('interval').next('span').text(this._('field-iec104-client.intervalHint')).removeAttr('data-i18n');
  },
  oneditsave() {
    savePolling(this);
  },
});
