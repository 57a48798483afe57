import { deviceNode, wholeNumber } from '../common/editor/device';
import { pollingDefaults, type PollingProperties, preparePolling, savePolling } from '../common/editor/polling';
import { RED } from '../common/editor/red';

interface Properties extends PollingProperties {
  linkAddress: string;
  commonAddress: string;
  linkAddressSize: string;
  commonAddressSize: string;
  causeSize: string;
  objectAddressSize: string;
  interrogationInterval: string;
  clockSyncInterval: string;
  commandTimeout: string;
}

const DURATION = wholeNumber(0, 2 ** 31 - 1);

RED.nodes.registerType<Properties, { password: string }>('iec101-slave-poll', {
  ...deviceNode('iec101-slave-poll'),
  paletteLabel: 'IEC 101 station',
  defaults: {
    ...pollingDefaults,
    linkAddress: { value: '1', validate: wholeNumber(0, 65_535) },
    commonAddress: { value: '1', validate: wholeNumber(0, 65_535) },
    linkAddressSize: { value: '' },
    commonAddressSize: { value: '' },
    causeSize: { value: '' },
    objectAddressSize: { value: '' },
    interrogationInterval: { value: '', validate: DURATION },
    clockSyncInterval: { value: '', validate: DURATION },
    commandTimeout: { value: '', validate: wholeNumber(1, 600_000) },
  },
  credentials: { password: { type: 'password' } },
  label() {
    return this.name || `IEC 101 ${this.linkAddress === '' ? 1 : (this.linkAddress ?? 1)}`;
  },
  oneditprepare() {
    const form = preparePolling(this, 'iec101');
    form.onReport(() => {
      const { profile, withheld } = form.report;
      const password = form.field('password');
      password.closest('.form-row').toggle(Boolean(profile?.needsPassword || withheld || password.val()));
    });
  },
  oneditsave() {
    savePolling(this);
  },
});
