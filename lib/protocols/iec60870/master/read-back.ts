// `msg.verify` on a station: the points that commands have set are read.
import { cannotVerify, checkVerifiable, verifyWritten } from '../../../operations/verify';
import type { Value } from '../../../profile/format';
import type { Iec101Point } from '../map';
import { readingAfter } from '../values';
import { rawOfPoint } from './commands';
import type { Master } from './master';
import { read } from './reading';

/** What the station should report of a point after this value was written to it. */
function expectedOf(point: Iec101Point, value: unknown): Value {
  const { command, name } = point;
  if (!command?.kind || command.kind === 'step') throw cannotVerify(`${name} is stepped, and not set to a value`);
  const raw = rawOfPoint(point, command, value);
  const commanded = readingAfter(point, command.kind, raw).value;
  const { kind = command.kind } = point;
  if (kind === command.kind || typeof commanded !== 'number') return commanded;
  // It is reported in another type than it is set in, which may be coarser.
  const reported = point.as(kind);
  return reported.interpret(reported.toRaw(commanded)).value;
}

/** Checks that the values can be read back, and gives the procedure that does so. */
export function prepareReadBack(master: Master, values: Record<string, unknown>): () => Promise<void> {
  const points = Object.keys(values).map((name) => master.map.points.get(name));
  checkVerifiable(points, master.link.isBroadcast);
  const selection = master.select(Object.keys(values));
  const expected = Object.fromEntries(points.map((point) => [point.name, expectedOf(point, values[point.name])]));
  return () =>
    verifyWritten(expected, async () => (await master.procedures.run(() => read(master, selection))).payload);
}
