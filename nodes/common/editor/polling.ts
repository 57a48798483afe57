// The fields of polling.html, which all polling nodes have.
import type { EditorNodeProperties, EditorNodePropertiesDef } from 'node-red';
import { wholeNumber } from './device';

export interface PollingProperties extends EditorNodeProperties {
  connection: string;
  profile: string;
  interval: string;
  timeout: string;
  retries: string;
  points: string[];
  output: string;
  onChange: boolean;
  timeZone: string;
}

export const pollingDefaults: EditorNodePropertiesDef<PollingProperties> = {
  name: { value: '' },
  connection: { value: '', type: 'field-connection', required: true },
  profile: { value: '', type: 'device-profile', required: false },
  interval: { value: '1000', validate: wholeNumber(0, 2 ** 31 - 1) },
  timeout: { value: '', validate: wholeNumber(1, 600_000) },
  retries: { value: '', validate: wholeNumber(0, 10) },
  points: { value: [] },
  output: { value: 'object' },
  onChange: { value: false },
  timeZone: { value: '' },
};

/** For `oneditprepare`. `protocol` is the profile's section that the node uses. */
export function preparePolling(node: PollingProperties, protocol: string): void {
  $('#fieldline-points')
    .val([node.points ?? []].flat().join(', '))
    .data('protocol', protocol);
}

/** For `oneditsave`. */
export function savePolling(node: PollingProperties): void {
  const names = String($('#fieldline-points').val()).split(',');
  node.points = names.map((name) => name.trim()).filter(Boolean);
}
