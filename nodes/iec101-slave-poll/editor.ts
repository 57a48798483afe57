import { deviceNode, wholeNumber } from '../common/editor/device';
import { stationDefaults, type StationProperties } from '../common/editor/iec-station';
import { preparePolling, savePolling } from '../common/editor/polling';
import { chosenConfig, currentValue, textOf } from '../common/editor/fields';
import { RED } from '../common/editor/red';

interface Properties extends StationProperties {
  linkAddress: string;
  commonAddress: string;
  linkAddressSize: string;
  commonAddressSize: string;
  causeSize: string;
  objectAddressSize: string;
  balanced: boolean;
}

/** A validator for an address. Only the server knows the sizes in a user's own profile; built-in ones have one byte. */
function fitsSize(property: 'linkAddressSize' | 'commonAddressSize'): (this: Properties, value: unknown) => boolean {
  return function (value) {
    const usual = (chosenConfig(this, 'profile')?.source ?? 'builtin') === 'builtin' ? '1' : '2';
    const size = textOf(currentValue(this, property)) || usual;
    return wholeNumber(0, ['0', '1'].includes(size) ? 255 : 65_535)(value);
  };
}

RED.nodes.registerType<Properties, { password: string }>('iec101-slave-poll', {
  ...deviceNode('iec101-slave-poll'),
  paletteLabel: 'IEC 101 station',
  defaults: {
    ...stationDefaults,
    linkAddress: { value: '1', validate: fitsSize('linkAddressSize') },
    commonAddress: { value: '', validate: fitsSize('commonAddressSize') },
    linkAddressSize: { value: '' },
    commonAddressSize: { value: '' },
    causeSize: { value: '' },
    objectAddressSize: { value: '' },
    balanced: { value: false },
  },
  credentials: { password: { type: 'password' } },
  label() {
    return this.name || `IEC 101 ${textOf(this.linkAddress) || 1}`;
  },
  oneditprepare() {
    const form = preparePolling(this, 'iec101');
    for (const address of ['linkAddress', 'commonAddress']) {
      form.field(`${address}Size`).on('change', () => form.field(address).trigger('change'));
    }
  },
  oneditsave() {
    savePolling(this);
  },
});
