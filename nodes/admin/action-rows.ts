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

function canPulse({ type }: Properties, profile: Profile | undefined): boolean {
  const map =
    type === 'modbus-device' ? profile?.modbus : type === 'electropribor-device' ? undefined : profile?.iec101;
  const isBoolean = map?.points.all.some(({ spec, rawKind }) => spec.writable && rawKind.kind === 'boolean');
  return type === 'alcobarrier' || isBoolean === true;
}

function standardRow(name: string): { name: string; title: undefined; confirm: boolean } {
  return { name, title: undefined, confirm: false };
}

export async function actionRows(node: Properties, profile: Profile | undefined): Promise<ActionRow[] | undefined> {
  const line = createLine({ transport: 'simulated' }, 'editor');
  try {
    const actions = actionsOf(node, line, profile);
    if (!actions) return undefined;
    const rows = Object.entries(actions).map(([name, { title, confirm }]) => ({ name, title, confirm: !!confirm }));
    rows.push(standardRow('describe'));
    if ('readArchive' in actions) rows.push(...['confirmBatch', 'resetCursor'].map(standardRow));
    if (canPulse(node, profile)) rows.push({ name: 'pulse', title: undefined, confirm: false });
    if (formDeviceOf(node.type))
      for (const name of ['pause', 'resume']) rows.push({ name, title: undefined, confirm: false });
    const all = [{ name: 'read', confirm: false }, ...rows];
    return all.filter(({ name }, index) => all.findIndex((row) => row.name === name) === index);
  } catch {
    // The profile is for another protocol, or the node needs one; the form says so itself.
    return undefined;
  } finally {
    await line.close();
  }
}
