// The actions that a form lists. Only a device knows its own, so one is made that reaches nothing.
import { formDeviceOf } from './form-devices';
import { Channel } from '../../lib/line/channel';
import type { Actions } from '../../lib/operations/actions';
import { alcobarrierActions } from '../../lib/breathalysers/alcobarrier/actions';
import { Commands } from '../../lib/breathalysers/alcobarrier/commands';
import { HttpClient } from '../../lib/breathalysers/alcobarrier/http';
import { openGate } from '../../lib/breathalysers/gate';
import { simulateAction } from '../../lib/breathalysers/simulation';
import { dingoActions } from '../../lib/breathalysers/dingo/actions';
import { Tester } from '../../lib/breathalysers/dingo/tester';
import { DingoTests } from '../../lib/breathalysers/dingo/breath-tests';
import type { Line } from '../../lib/line/line';
import type { Profile } from '../../lib/loading/compile';
import { TimeZone } from '../../lib/base/time-zone';
import { createLine } from '../field-connection/create-line';
import type { ActionRow, Properties } from '../common/editor-api';

function breathalyserActions(own: Actions): Actions {
  const ignore = (): Promise<void> => Promise.resolve();
  const mute = (): void => undefined;
  const outlet = { sendResult: mute, sendEvent: mute, presence: { online: mute, offline: mute } };
  const { testActions } = openGate(outlet, {}, (msg) => msg);
  return { ...testActions({ start: ignore, stop: ignore }), ...own, simulate: simulateAction(undefined) };
}

function actionsOf(node: Properties, line: Line, profile: Profile | undefined): Actions | undefined {
  if (node.type === 'alcobarrier') {
    const commands = new Commands(new HttpClient({ url: new URL('http://127.0.0.1') }), 0, AbortSignal.abort());
    return breathalyserActions(alcobarrierActions(commands, new TimeZone('UTC')));
  }
  if (node.type === 'dingo-alcotester') {
    const tester = new Tester(line);
    const actions = dingoActions(tester, new DingoTests(tester));
    void tester.close();
    return breathalyserActions(actions);
  }
  const device = formDeviceOf(node.type)?.open({}, new Channel(line), profile);
  device?.close();
  return device?.actions;
}

/** The actions that the node adds to its device's. */
function nodeActions({ type }: Properties, actions: Actions, profile: Profile | undefined): string[] {
  const protocol = formDeviceOf(type)?.protocol;
  const points = protocol === 'modbus' || protocol === 'iec101' ? profile?.[protocol]?.points.all : undefined;
  const hasSwitch = points?.some(({ spec, rawKind }) => spec.writable && rawKind.kind === 'boolean');
  return [
    'describe',
    ...('readArchive' in actions ? ['confirmBatch', 'resetCursor'] : []),
    ...(hasSwitch || type === 'alcobarrier' ? ['pulse'] : []),
    ...(protocol ? ['pause', 'resume'] : []),
  ];
}

export async function actionRows(node: Properties, profile: Profile | undefined): Promise<ActionRow[] | undefined> {
  const line = createLine({ transport: 'simulated' }, 'editor');
  try {
    const actions = actionsOf(node, line, profile);
    if (!actions) return undefined;
    const names = new Set(['read', ...Object.keys(actions), ...nodeActions(node, actions, profile)]);
    return [...names].map((name) => ({ name, title: actions[name]?.title, confirm: Boolean(actions[name]?.confirm) }));
  } catch {
    // The profile is for another protocol, or the node needs one; the form says so itself.
    return undefined;
  } finally {
    await line.close();
  }
}
