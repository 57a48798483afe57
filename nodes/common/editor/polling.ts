// The fields of polling.html, which all polling nodes have.
import type { EditorNodePropertiesDef } from 'node-red';
import { prepareActionList } from './action-list';
import { knownTimeZone, saveDevice, wholeNumber } from './device';
import { DeviceForm } from './device-form';
import { isEnvReference, showProperties } from './fields';
import { inputDefaults, type InputProperties, prepareInputs } from './inputs';
import { prepareLineDefaults } from './line-defaults';
import { namesText, saveNames } from './name-list';
import { preparePointPicker } from './point-picker';
import { prepareReadNow } from './read-now';
import { addStyle } from './style';
import type { Translator } from './words';

export interface PollingProperties extends InputProperties {
  connection: string;
  profile: string;
  interval: string;
  timeout: string;
  retries: string;
  points: string[];
  output: string;
  onChange: boolean;
  deadband: string;
  heartbeat: string;
  align: boolean;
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
  ...inputDefaults,
  deadband: { value: '' },
  heartbeat: { value: '', validate: wholeNumber(0, 2 ** 31 - 1) },
  align: { value: false },
  timeZone: { value: '', validate: knownTimeZone },
};

function mayHaveClock({ report: { profile, actions }, points }: DeviceForm): boolean {
  if (!profile || !actions) return true;
  return points.some(({ isTime }) => isTime) || actions.some(({ name }) => /clock|archive|interrogate/i.test(name));
}

/**
 * For `oneditprepare`. `protocol` is the profile's section that the node uses, and `usualModel` the built-in model
 * that it reads when it has no profile.
 */
export function preparePolling(
  node: PollingProperties & Translator,
  protocol: string,
  usualModel?: string,
): DeviceForm {
  addStyle();
  showProperties(node);
  const form = new DeviceForm(node, protocol, usualModel);
  form.part('points').val(namesText(node.points));
  const onChange = form.field('onChange');
  const showChanges = (): void =>
    void form.part('changes').toggle(onChange.is(':checked') || isEnvReference(node.onChange));
  onChange.on('change', showChanges);
  showChanges();
  prepareLineDefaults(form);
  preparePointPicker(form);
  prepareReadNow(form);
  prepareInputs(form);
  prepareActionList(form);
  form.onReport(() => {
    const { profile, withheld } = form.report;
    form.offerField('timeZone', mayHaveClock(form));
    form.offerField('password', Boolean(profile?.needsPassword || withheld));
  });
  return form;
}

/** For `oneditsave`, as its last step. */
export function savePolling(node: PollingProperties): void {
  saveNames(node, 'points');
  saveDevice(node);
}
