// The order of a restore's writes. A relay or a controller must never act on settings that are half old and half new.
import { isDeepStrictEqual } from 'node:util';
import { badInput } from '../base/errors';
import type { Arming, Value } from '../profile/format';
import { PointNames } from '../profile/point-names';

export interface Change {
  name: string;
  from: Value | undefined;
  to: Value;
  arms: Arming | undefined;
}

/** With `*` in repeated points, the pairs of settings grow as the square of their number. */
const MAX_LINKS = 1_000_000;

interface Step {
  name: string;
  value: Value;
  /** The steps that wait for this one. */
  next: Step[];
  waitsFor: number;
}

/**
 * Stages of values, each to be written and read back before the next. What arms other settings goes after them.
 * If it is on and has to change anyway, it is switched off before them, as is one of `kept` whose `offFor` says so.
 */
export function restoreStages(differing: readonly Change[], kept: readonly Change[] = []): Record<string, Value>[] {
  const stepTo = (name: string, value: Value): Step => ({ name, value, next: [], waitsFor: 0 });
  const order = (first: Step, second: Step): void => {
    first.next.push(second);
    second.waitsFor++;
  };
  const finals = new Map(differing.map(({ name, to }) => [name, stepTo(name, to)]));
  let names = new PointNames(finals.keys());
  let links = 0;
  const others = (patterns: readonly string[] | undefined, own: string): Step[] => {
    const found = names.matching(patterns ?? []);
    links += found.length;
    if (links > MAX_LINKS) throw badInput('Too many of these settings arm each other. Restore the backup in parts.');
    return found.flatMap((name) => (name === own ? [] : (finals.get(name) ?? [])));
  };

  // One change alone takes the device straight from the old settings to the new.
  const paused = kept.filter(
    ({ name, to, arms }) =>
      arms?.off !== undefined &&
      !isDeepStrictEqual(to, arms.off) &&
      others(arms.offFor, name).length > 0 &&
      new Set(others(arms.points, name)).size > 1,
  );
  for (const { name, to } of paused) finals.set(name, stepTo(name, to));
  names = new PointNames(finals.keys());
  const changes = [...differing, ...paused];

  const switchOffs = new Map<string, Step>();
  for (const { name, from, to, arms } of changes) {
    if (arms?.off === undefined || isDeepStrictEqual(from, arms.off)) continue;
    if (isDeepStrictEqual(to, arms.off)) switchOffs.set(name, finals.get(name) as Step);
    else if (others(arms.points, name).length > 0) switchOffs.set(name, stepTo(name, arms.off));
  }
  for (const { name, arms } of changes) {
    const [final, off] = [finals.get(name) as Step, switchOffs.get(name)];
    for (const armed of others(arms?.points, name)) {
      if (off) order(off, switchOffs.get(armed.name) ?? armed);
      if (off !== final) order(armed, final);
    }
    if (off) for (const fallback of others(arms?.whileOff, name)) order(fallback, off);
  }

  const steps = [...new Set([...switchOffs.values(), ...finals.values()])];
  const stages: Record<string, Value>[] = [];
  for (let ready = steps.filter((step) => step.waitsFor === 0); ready.length > 0;) {
    stages.push(Object.fromEntries(ready.map(({ name, value }) => [name, value])));
    ready = ready.flatMap(({ next }) => next.filter((step) => --step.waitsFor === 0));
  }
  const stuck = steps.find((step) => step.waitsFor > 0);
  if (stuck) throw badInput(`${stuck.name} waits for settings that arm each other. Break the circle in the profile.`);
  return stages;
}
