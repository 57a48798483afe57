// Writing to a device that must be unlocked first, and must never be left so.
import { type FieldError, withNote } from '../../../base/errors';
import type { Session } from '../../../line/session';
import type { Value } from '../../../profile/format';
import type { ModbusMap } from '../map';
import type { ModbusSection } from '../section';

type WriteLock = NonNullable<ModbusSection['writeLock']>;

/** Steps that have the device to themselves. */
interface Steps {
  readonly device: { map: ModbusMap };
  readonly client: { session: Session };
  read(names: readonly string[]): Promise<Record<string, Value>>;
  write(values: Record<string, unknown>): Promise<void>;
}

export async function whileUnlocked(steps: Steps, lock: WriteLock, send: () => Promise<void>): Promise<void> {
  const { session } = steps.client;
  let failure: FieldError | undefined;
  try {
    await steps.write({ [lock.point]: lock.open });
    await send();
  } catch (error) {
    if (!session.sent) throw error;
    failure = error as FieldError;
  }
  session.recover();
  try {
    await closeLock(steps, lock);
  } catch (error) {
    const cure = `Once it answers, write {${lock.point}: ${String(lock.closed)}}.`;
    const note = `${failure ? '' : 'The values were written. '}The device may be left unlocked. ${cure}`;
    throw withNote(failure ?? error, note);
  }
  if (failure) throw withNote(failure, 'The device is locked again.');
}

/** After a failure it is written again only if reading shows that it did not arrive. */
export async function closeLock(steps: Steps, { point, closed }: WriteLock): Promise<void> {
  try {
    await steps.write({ [point]: closed });
  } catch (error) {
    if (!steps.device.map.points.get(point).readable) throw error;
    if ((await steps.read([point]))[point] !== closed) await steps.write({ [point]: closed });
  }
}
