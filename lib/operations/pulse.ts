// The `pulse` action, which has one shape on every device: on, and after a time off again, whatever happens meanwhile.
import { badInput, FieldError } from '../base/errors';
import { readArguments, readInteger, readText } from '../base/input';
import type { Point } from '../profile/point';
import { type Action, type DeviceEvent, requireConfirmation } from './actions';
import { PulsedOutput } from './pulse-output';
import { readOnly } from './writes';

/** The properties of an input that choose among a node's devices. */
export type Route = Readonly<Record<string, unknown>>;

/** What one node can pulse. */
export interface PulseTarget {
  /** The nodes that share it share their pulses. */
  connection: object;
  /** Names the node's devices, in words that stay the same across a deploy. */
  name: string;
  /** Tells the devices on the connection apart. */
  deviceOf(route: Route): string;
  /** Throws BAD_INPUT for a point that can't be pulsed. */
  check(point: string, confirmed: boolean): void;
  /** The device ends this point's pulses by its own timer, and must not be sent an off. */
  timesItself?(point: string): boolean;
  write(route: Route, point: string, on: boolean, deadline: number | undefined): Promise<unknown>;
  emit(event: DeviceEvent, route: Route): void;
}

const DURATIONS = { min: 1, max: 86_400_000 };
const MAX_WAITING = 1000;
/** For the outputs of one connection, and for the nodes that have left outputs on. */
const MAX_OUTPUTS = 1000;

interface Place {
  route: Route;
  point: string;
}

const outputsOn = new WeakMap<object, Map<string, PulsedOutput>>();
/** Outputs that a closing node could not switch off, by its target's name. The next such node goes on trying. */
const leftOn = new Map<string, Place[]>();

/** A connection may be told to close before its nodes are, so it ends their pulses first. */
export async function afterPulses(connection: object, close: () => void | Promise<void>): Promise<void> {
  const outputs = [...(outputsOn.get(connection)?.values() ?? [])];
  if (outputs.length > 0) await Promise.all(outputs.map((output) => output.close()));
  await close();
}

/** The check for a profile's point. */
export function checkPulsePoint(point: Point, confirmed: boolean): void {
  if (!point.spec.writable) throw readOnly(point);
  if (point.rawKind.kind !== 'boolean') throw badInput(`${point.name} is not a boolean, so it can’t be pulsed.`);
  if (point.needsConfirmation) requireConfirmation(confirmed, `Writing ${point.name} can not be undone`);
}

/** One node's pulses. */
export class Pulses {
  private own: Map<PulsedOutput, Place> | undefined;
  private readonly outputs: Map<string, PulsedOutput>;

  constructor(private readonly target: PulseTarget) {
    this.outputs = outputsOn.get(target.connection) ?? new Map<string, PulsedOutput>();
    outputsOn.set(target.connection, this.outputs);
    for (const place of leftOn.get(target.name) ?? []) this.takeOver(place);
    leftOn.delete(target.name);
  }

  action(route: Route, deadline: number | undefined): Action {
    return {
      run: async (payload, { confirmed }) => {
        const given = readArguments(payload, ['point', 'ms']);
        const point = readText('point', given.point);
        const ms = readInteger('ms', given.ms, DURATIONS);
        this.target.check(point, confirmed);
        if (this.target.timesItself?.(point)) await this.target.write(route, point, true, deadline);
        else await this.outputAt({ route, point }, 'off').pulse(ms, deadline);
        return { point, ms };
      },
    };
  }

  get isIdle(): boolean {
    return !this.own?.size;
  }

  async close(): Promise<void> {
    const { own } = this;
    if (!own) return;
    await Promise.all([...own.keys()].map((output) => output.close()));
    for (const [key, output] of this.outputs) if (own.has(output)) this.outputs.delete(key);
    const { name } = this.target;
    if (!this.isIdle && leftOn.size < MAX_OUTPUTS) leftOn.set(name, [...(leftOn.get(name) ?? []), ...own.values()]);
  }

  private takeOver(place: Place): void {
    try {
      this.target.check(place.point, true);
      this.outputAt(place, 'unsure');
    } catch {
      // The deploy has taken the point or its device from the node, and the pulse's error has said that it may be on.
    }
  }

  private outputAt(place: Place, state: 'off' | 'unsure'): PulsedOutput {
    const { target, outputs } = this;
    const { route, point } = place;
    const key = `${target.deviceOf(route)}/${point}`;
    const known = outputs.get(key);
    if (known ? known.waiting >= MAX_WAITING : outputs.size >= MAX_OUTPUTS) {
      throw new FieldError('QUEUE_FULL', `${MAX_WAITING} pulses are under way already. Send fewer.`);
    }
    if (known) return known;
    const write = (on: boolean, deadline?: number): Promise<unknown> => target.write(route, point, on, deadline);
    const output = new PulsedOutput({ point, write, emit: (event) => target.emit(event, route) }, state, () => {
      this.own?.delete(output);
      if (outputs.get(key) === output) outputs.delete(key);
    });
    outputs.set(key, output);
    (this.own ??= new Map()).set(output, place);
    return output;
  }
}
