// What `backup` and `restore` need from a protocol.
import type { Value } from '../profile/format';
import type { Point } from '../profile/point';

/** A device's settings, while no other request can come between the steps. */
export interface SettingsAccess {
  /** Throws if the device shows that it is another model. */
  checkModel?(): Promise<void>;
  /** A setting that holds no valid value is null, and one that the device refuses is left out. */
  read(names: readonly string[]): Promise<Record<string, Value>>;
  /** Throws if the values, each right in itself, do not go together. It writes nothing. */
  check?(values: Record<string, unknown>): Promise<void>;
  /** Throws if one of these line settings would cut off another. */
  checkLine?(values: Record<string, unknown>): void;
  /** Finishes what an interrupted write of these settings left undone, also where no value differs. */
  mend?(names: readonly string[]): Promise<void>;
  write(values: Record<string, unknown>): Promise<void>;
}

export interface SettingsHolder {
  /** Each setting by its name in a backup, with its point. */
  points: ReadonlyMap<string, Point>;
  /** The settings that can only be read. */
  readOnly: readonly string[];
  /** Checks a value for a point, and gives it as the device will hold it. */
  rounded(point: string, value: unknown): Value;
  exclusively<T>(steps: (access: SettingsAccess) => Promise<T>): Promise<T>;
}

/** The writable points, but not live outputs, commands, passwords or clocks. */
export function isSetting({ spec, rawKind, readable }: Point): boolean {
  return (
    spec.writable === true && (spec.role ?? 'line') === 'line' && readable && !spec.hidden && rawKind.kind !== 'time'
  );
}

export function readOnlySettingsOf(points: readonly Point[]): string[] {
  return points.filter(({ spec, readable }) => spec.setByHand && readable && !spec.writable).map(({ name }) => name);
}
