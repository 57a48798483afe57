// Validators that need to know a profile, which only the server can load. Node-RED's validators can't wait, so the
// first call passes and asks, and the profile and its users are validated again once the answer is in.
import type { ProfileReport, ProfileSummary, Properties } from '../editor-api';
import { chosenConfig, isEnvReference, textOf, type Validator, withReason } from './fields';
import { RED } from './red';
import { ask } from './server';
import { faultText, type Translator } from './words';

interface Check {
  /** What was checked. */
  request: Properties;
  report?: ProfileReport;
}

const KEY = 'fieldline-profile-checks';
const UNKNOWN_SHOWN = 5;

/** By profile node. They are kept with the document, as each node's script is a bundle of its own. */
function checks(): WeakMap<object, Check> {
  if (!$(document).data(KEY)) $(document).data(KEY, new WeakMap());
  return $(document).data(KEY) as WeakMap<object, Check>;
}

function validateAgain(profile: Properties): void {
  for (const node of [profile, ...((profile.users ?? []) as Properties[])]) {
    const wasValid = node.valid;
    RED.editor.validateNode(node);
    if (node.valid !== wasValid) RED.events.emit('nodes:change', node);
  }
  RED.view.redraw();
}

function reportOf(profile: Properties): ProfileReport | undefined {
  const { id, type, source, model, text, path } = profile;
  const request: Properties = { id, type, source, model, text, path, settings: JSON.stringify(profile.settings) };
  const known = checks().get(profile);
  if (known && Object.keys(request).every((name) => request[name] === known.request[name])) return known.report;
  const check: Check = { request };
  checks().set(profile, check);
  ask<ProfileReport>('profile', { ...request, settings: profile.settings }).then(
    (report) => {
      check.report = report;
      validateAgain(profile);
    },
    // Without the server nothing is known against the profile.
    () => undefined,
  );
  return undefined;
}

/** A file is read only once it is deployed, and may have changed by each deploy. */
export function checkFilesAfterDeploy(): void {
  RED.events.on('deploy', () =>
    RED.nodes.eachConfig((each) => {
      const config = each as Properties;
      const isRead = config.source === 'file' || [config.source, config.model, config.text].some(isEnvReference);
      if (config.type === 'device-profile' && isRead && checks().delete(config)) reportOf(config);
      return true;
    }),
  );
}

/** True, or what Node-RED shows at the warning triangle. */
export function checkProfile(profile: Translator): true | string {
  const report = reportOf(profile as unknown as Properties);
  if (report?.withheld === 'notAProfile') return profile._('common.failures.notAProfile');
  const [fault] = report?.faults ?? [];
  return fault ? faultText(profile, fault) : true;
}

/** A node's profile, if it is known in full. */
export function profileOfNode(node: object): ProfileSummary | undefined {
  const profile = chosenConfig(node, 'profile');
  // A setting from the environment is checked with its default, which may give other points.
  if (!profile || /\$[{(]/.test(JSON.stringify(profile.settings ?? ''))) return undefined;
  return reportOf(profile)?.profile;
}

/** A validator for names of the profile's points. `isFree` is for names that need no profile. */
export function knownPoints(protocol: string, isFree: (name: string) => boolean = () => false): Validator {
  return withReason((node, value) => {
    const names = [value].flat().flatMap((each) => textOf(each).split(','));
    const wanted = names.map((name) => name.trim()).filter((name) => name && !isEnvReference(name) && !isFree(name));
    const profile = wanted.length > 0 ? profileOfNode(node) : undefined;
    const points = profile?.points[protocol];
    if (!points) return true;
    const known = new Set(
      [...points, ...(profile.hidden[protocol] ?? [])].flatMap((each) => (each.readable ? each.name : [])),
    );
    const unknown = wanted.filter((name) => !known.has(name)).slice(0, UNKNOWN_SHOWN);
    if (unknown.length === 0) return true;
    return node._('common.pointsUnknown', { names: unknown.join(', ') });
  });
}

export const writablePoint = withReason((node, value) => {
  const name = textOf(value).trim();
  // An IEC point may go by its address.
  const profile = /^[a-z]/i.test(name) ? profileOfNode(node) : undefined;
  if (!profile) return true;
  const points = [...Object.values(profile.points), ...Object.values(profile.hidden)].flat();
  return points.some((point) => point.name === name && point.writable) || node._('common.notWritable');
});
