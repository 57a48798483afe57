// Makes a server's profile from the devices that feed it, or adds to one that is there. No address ever moves.
import { badInput } from '../../base/errors';
import { show } from '../../base/input';
import { sourceOf } from '../../operations/served-values';
import { MAX_POINTS } from '../../profile/expand';
import { type LaidOut, titleIn } from '../../profile/format';
import type { Point } from '../../profile/point';
import type { PointSet } from '../../profile/point-set';
import { isRegisterMap, profileFromText } from '../load';
import { pointName, UniqueNames } from '../register-map/names';
import { iec104Placer } from './iec104-placer';
import { withPoints, withRecord, withSources } from './layout-text';
import { modbusPlacer } from './modbus-placer';
import type { Chosen, Placer } from './placer';
import type { Layout, Remark, ServedSection } from './report';
import { type Fields, type Signal, signalsOf } from './signal';

/** A device node, or one unit of its list. */
export interface SourceDevice {
  /** Stays the same when the node is renamed. */
  id: string;
  /** Of its messages. */
  topic: string;
  points: PointSet;
  /** Those whose values its node sends. */
  polled: readonly Point[];
  /** It is read only when an input asks, and its readings then have that input's topic. */
  onRequest?: boolean;
}

export interface LayoutRequest {
  section: ServedSection;
  devices: readonly SourceDevice[];
  /** Of the titles. */
  language: 'en' | 'ru';
  /** The profile to add to. */
  existing?: { text: string; settings?: Record<string, unknown> };
}

type Remarks = (remark: Remark, subject: string) => void;

const PLACERS: Record<ServedSection, Placer> = { modbus: modbusPlacer, iec101: iec104Placer };

export function layOut({ section, devices, language, existing }: LayoutRequest): Layout {
  checkTopics(devices);
  const placer = PLACERS[section];
  const remarks: Layout['remarks'] = {};
  const remark: Remarks = (kind, subject) => void (remarks[kind] ??= []).push(subject);
  const before = existing?.text ?? `format: 1\nid: ${placer.id}\n${section}:\n  points: {}\n`;
  if (isRegisterMap(before)) throw badInput('Points can’t be added to a register map. Import it as a profile first.');
  const profile = profileFromText(before, existing?.settings);
  const kept: readonly Point[] = profile[section]?.points.all ?? [];
  const old = profile.document.laidOut?.[section];

  const next = { ...old?.next };
  for (const [table, end] of placer.endsIn(profile)) next[table] = Math.max(next[table] ?? 0, end);
  const record = recordFor(devices, old?.devices ?? {});
  const newSources = renamedSources(devices, record, kept, remark);
  const served = new Map(
    kept.map((point) => [point, newSources.get(point.spec.source ?? '') ?? point.spec.source ?? point.name]),
  );
  const takers = takersByTopic(served);
  const names = new UniqueNames();
  for (const { name } of kept) names.take(name);

  const added: [string, Fields][] = [];
  for (const device of devices) {
    const { id, topic } = device;
    const signals = signalsOf(device.points, device.polled);
    const taken = takers.get(topic) ?? new Map<string, Point>();
    checkKept(device, signals, taken, remark);
    const given = new Set(record.get(id)?.points);
    const chosen: Chosen[] = [];
    for (const [name, signal] of signals) {
      const source = `${topic}/${name}`;
      if (takers.get(undefined)?.has(name) && signal.polled) remark('anySource', source);
      if (taken.has(name)) given.add(name);
      else if (given.has(name)) remark('deleted', source);
      else {
        const fields = choose(signal, placer, (kind, detail) =>
          remark(kind, detail ? `${source} (${detail})` : source),
        );
        if (fields) chosen.push({ signal, fields });
      }
    }
    for (const { signal, fields } of placer.place(chosen, next)) {
      const { name, spec } = signal.point;
      const title = `${topic}: ${titleIn(spec.title, language) ?? name}`;
      const unique = names.take(`${pointName(topic) || 'device'}_${name}`);
      added.push([unique, { ...fields, ...commonFields(signal, fields), source: `${topic}/${name}`, title }]);
      given.add(name);
    }
    if (kept.length + added.length > MAX_POINTS) {
      throw badInput(
        `A layout has at most ${MAX_POINTS} points. Choose fewer devices, or fewer points in their nodes.`,
      );
    }
    record.set(id, { topic, points: [...given] });
    takers.delete(topic);
  }
  for (const topic of takers.keys()) if (topic !== undefined) remark('notChosen', topic);

  const laidOut = { ...profile.document.laidOut, [section]: { next, devices: Object.fromEntries(record) } };
  const text = withRecord(withPoints(withSources(before, section, newSources), section, added), laidOut);
  return { text, added: added.length, kept: kept.length, remarks };
}

function checkTopics(devices: readonly SourceDevice[]): void {
  const topics = new Set<string>();
  for (const { topic } of devices) {
    if (topic.startsWith('=')) {
      throw badInput(
        `A profile would take the topic ${show(topic)} for an expression. Begin the node’s name without =.`,
      );
    }
    if (topics.has(topic)) {
      throw badInput(`Two devices send under the topic ${show(topic)}. Give their nodes different names.`);
    }
    topics.add(topic);
  }
}

/** A node that was pasted anew, or given another unit id, is still the device that had its topic. */
function recordFor(devices: readonly SourceDevice[], old: LaidOut['devices']): Map<string, LaidOut['devices'][string]> {
  const ids = new Set(devices.map(({ id }) => id));
  const newcomers = new Map(devices.filter(({ id }) => !Object.hasOwn(old, id)).map(({ id, topic }) => [topic, id]));
  return new Map(Object.entries(old).map(([id, each]) => [(!ids.has(id) && newcomers.get(each.topic)) || id, each]));
}

/** The new sources of the points of devices whose topics have changed, by the old ones. */
function renamedSources(
  devices: readonly SourceDevice[],
  record: ReadonlyMap<string, LaidOut['devices'][string]>,
  kept: readonly Point[],
  remark: Remarks,
): Map<string, string> {
  const newTopics = new Map<string | undefined, string>();
  // A topic that one of them still has stays as it is.
  const inUse = new Set(devices.flatMap(({ id, topic }) => (record.get(id)?.topic === topic ? topic : [])));
  for (const { id, topic } of devices) {
    const old = record.get(id)?.topic;
    if (old === undefined || inUse.has(old)) continue;
    newTopics.set(old, topic);
    remark('renamed', `${old} → ${topic}`);
  }
  return new Map(
    kept.flatMap((point) => {
      const { topic, name } = sourceOf(point);
      return newTopics.has(topic) ? [[`${topic}/${name}`, `${newTopics.get(topic)}/${name}`] as const] : [];
    }),
  );
}

/** The layout's points by the topic and the name of their source. Those that take any topic's value have none. */
function takersByTopic(sources: ReadonlyMap<Point, string>): Map<string | undefined, Map<string, Point>> {
  const takers = new Map<string | undefined, Map<string, Point>>();
  for (const [point, source] of sources) {
    if (point.spec.qualityOf !== undefined) continue;
    const { topic, name } = sourceOf({ name: point.name, spec: { source } });
    takers.set(topic, (takers.get(topic) ?? new Map<string, Point>()).set(name, point));
  }
  return takers;
}

/** Tells of what would keep a device's values from its points in the layout. */
function checkKept(
  { topic, onRequest }: SourceDevice,
  signals: ReadonlyMap<string, Signal>,
  taken: ReadonlyMap<string, Point>,
  remark: Remarks,
): void {
  if (onRequest) remark('readOnRequest', topic);
  for (const [name, point] of taken) {
    const signal = signals.get(name);
    const [unit, own] = [signal?.point.spec.unit, point.spec.unit];
    if (!signal || (point.readable && !signal.polled)) remark('gone', `${topic}/${name}`);
    else if (unit && own && unit !== own) remark('otherUnit', `${topic}/${name} (${unit}, ${own})`);
  }
}

/** The values that a node sends, and its commands and live outputs. Undefined for a point that is left out. */
function choose(signal: Signal, placer: Placer, remark: (kind: Remark, detail?: string) => void): Fields | undefined {
  const { point, polled, writable } = signal;
  const { role, unitFrom } = point.spec;
  if (!polled && role !== 'command' && role !== 'control') {
    return void (point.readable && remark('notPolled'));
  }
  if (point.spec.writable && !writable) remark('needsConfirmation');
  if (!polled && !writable) return undefined;
  const fields = placer.fieldsOf(signal, remark);
  if (!fields) remark('noSuchType');
  else if (unitFrom !== undefined) remark('unitFromDevice');
  return fields;
}

function commonFields({ point: { spec }, polled }: Signal, { writable }: Fields): Fields {
  const limits = writable ? { min: spec.min, max: spec.max } : {};
  return { unit: spec.unit || undefined, ...limits, writeOnly: polled ? undefined : true };
}
