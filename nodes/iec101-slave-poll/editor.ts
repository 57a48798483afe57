import { deviceNode, wholeNumber } from '../common/editor/device';
import { prepareStation, stationDefaults, type StationProperties } from '../common/editor/iec-station';
import { savePolling } from '../common/editor/polling';
import { textOf } from '../common/editor/fields';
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
    const now = (name: typeof property | 'profile'): string =>
      textOf(edited === this ? $(`#node-input-${name}`).val() : this[name]);
    const profile = RED.nodes.node(now('profile')) as { source?: string } | undefined;
    const usual = (profile?.source ?? 'builtin') === 'builtin' ? '1' : '2';
    return wholeNumber(0, ['0', '1'].includes(now(property) || usual) ? 255 : 65_535)(value);
  };
}

/** The node whose form is open. */
let edited: Properties | undefined;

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
    return this.name || `IEC 101 ${this.linkAddress === '' ? 1 : (this.linkAddress ?? 1)}`;
  },
  oneditprepare() {
    const form = prepareStation(this);
    edited = form.node as typeof this;
    for (const address of ['linkAddress', 'commonAddress']) {
      form.field(`${address}Size`).on('change', () => form.field(address).trigger('change'));
    }
  },
  oneditsave() {
    edited = undefined;
    savePolling(this);
  },
  oneditcancel() {
    edited = undefined;
  },
});
