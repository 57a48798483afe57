// Routes for a server's form: a layout made from device nodes, and the signal list. Neither touches a line.
import type { NodeAPI } from 'node-red';
import { badInput, messageOf } from '../../lib/base/errors';
import { isRecord, readBoolean, readChoice, readInteger, readRecord, readText, show } from '../../lib/base/input';
import { isBuiltin } from '../../lib/devices/catalogue';
import { Channel } from '../../lib/line/channel';
import { layOut, type SourceDevice } from '../../lib/loading/layout/lay-out';
import type { Layout, ServedSection } from '../../lib/loading/layout/report';
import { signalList } from '../../lib/loading/layout/signal-list';
import { spreadsheetCsv } from '../../lib/loading/layout/spreadsheet';
import type { PointSet } from '../../lib/profile/point-set';
import type { Properties, SignalListFile } from '../common/editor-api';
import { readWriteConfig } from '../common/server-writes';
import { createLine } from '../field-connection/create-line';
import { withEnv } from './deployed';
import { formDeviceOf } from './form-devices';
import { profileOfForm } from './form-profile';
import { type Call, RouteRefusal } from './route';

const MAX_NODES = 1000;

const readSection = (body: Properties): ServedSection => readChoice('section', body.section, ['modbus', 'iec101']);
const readLanguage = (body: Properties): 'en' | 'ru' => readChoice('language', body.language, ['en', 'ru'], 'en');

/** The devices of one node, as it would run them. */
function devicesOf(RED: NodeAPI, channel: Channel, request: Properties): SourceDevice[] {
  const node = readRecord('node', request.node);
  try {
    const type = formDeviceOf(node.type);
    if (!type) throw badInput('It is not a device node.');
    const profile = isRecord(request.profile) ? profileOfForm(RED, request.profile) : undefined;
    const { units, ...points } = type.feed(withEnv(RED, node), channel, profile);
    if (points.points.all.length === 0) throw badInput('It has no profile, so its points are not known.');
    return units.map(({ address, topic }) => ({ id: `${readText('id', node.id)}/${address}`, topic, ...points }));
  } catch (error) {
    const label = show(request.label);
    if (error instanceof RouteRefusal) throw new RouteRefusal(error.reason, `${error.message} (${label})`.trim());
    throw badInput(`${label}: ${messageOf(error)}`);
  }
}

export async function layout({ RED, body }: Call): Promise<Layout> {
  const { devices: nodes, profile } = body;
  if (!Array.isArray(nodes) || nodes.length > MAX_NODES) throw badInput(`Choose up to ${MAX_NODES} device nodes.`);
  const line = createLine({ transport: 'simulated' }, 'editor');
  try {
    const devices = nodes.flatMap((each) => devicesOf(RED, new Channel(line), readRecord('devices', each)));
    const existing = isRecord(profile)
      ? { text: readText('text', profile.text), settings: Object.fromEntries(profileOfForm(RED, profile).settings) }
      : undefined;
    return layOut({ section: readSection(body), language: readLanguage(body), devices, existing });
  } finally {
    await line.close();
  }
}

export function signalListFile({ RED, body }: Call): SignalListFile {
  const section = readSection(body);
  const node = withEnv(RED, readRecord('node', body.node));
  const profile = profileOfForm(RED, readRecord('profile', body.profile));
  const points: PointSet | undefined = profile[section]?.points;
  const writes = points && readWriteConfig(node, points, { isBuiltin: isBuiltin(profile), canAccept: true });
  const property = section === 'modbus' ? 'unitId' : 'commonAddress';
  const rows = signalList(profile, section, {
    language: readLanguage(body),
    station: readInteger(property, node[property], { min: 0, max: 65_534, fallback: 1 }),
    takesWrite: (point) =>
      writes?.writable.has(point) === true &&
      (writes.mode === 'forward' || (writes.mode === 'accept' && point.spec.source === undefined)),
    marksInvalid: readText('whenInvalid', node.whenInvalid, 'refuse') === 'refuse',
  });
  return {
    name: `${profile.id}.csv`,
    csv: spreadsheetCsv(rows, readBoolean('decimalComma', body.decimalComma, false)),
  };
}
