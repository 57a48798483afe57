import type { NodeMessage } from 'node-red';
import { TimeLimit } from '../../lib/base/time-limit';
import type { Action, ActionContext, DeviceEvent } from '../../lib/operations/actions';
import { Pulses, type PulseTarget, type Route } from '../../lib/operations/pulse';
import type { Behaviour } from './input-handler';
import { deadlineOf } from './input-job';

export interface PulseOptions extends Pick<PulseTarget, 'connection' | 'check' | 'timesItself'> {
  /** The connection's port or address. */
  connectionName: string;
  /** The node's own device on it. */
  device: string;
  /** The properties of an input that name another. */
  routeBy?: readonly string[];
}

const ignore = (): void => undefined;

/** A pulse's writes outlast its input, and even its node, so they have a context of their own. */
function contextFor(msg: NodeMessage, deadline: number | undefined): ActionContext {
  const { signal } = new AbortController();
  const timeLimit = new TimeLimit(deadline);
  return { msg, signal, timeLimit, confirmed: true, progress: ignore, sendPart: ignore, annotate: ignore };
}

/** Switches a node's outputs by its `write` action. */
class NodeTarget implements PulseTarget {
  constructor(
    private readonly behaviour: Behaviour,
    private readonly options: PulseOptions,
  ) {}

  get connection(): object {
    return this.options.connection;
  }

  get name(): string {
    return `${this.options.connectionName}/${this.options.device}`;
  }

  deviceOf(route: Route): string {
    return this.behaviour.deviceOf?.(route) ?? this.options.device;
  }

  check(point: string, confirmed: boolean): void {
    this.options.check(point, confirmed);
  }

  timesItself(point: string): boolean {
    return this.options.timesItself?.(point) ?? false;
  }

  async write(route: Route, point: string, on: boolean, deadline: number | undefined): Promise<unknown> {
    const msg = { ...route, deadline, action: 'write', payload: { [point]: on } };
    const { write } = this.behaviour.actions(msg);
    if (!write) throw new TypeError('A node without write was given pulse');
    return write.run(msg.payload, contextFor(msg, deadline));
  }

  emit(event: DeviceEvent, route: Route): void {
    (this.behaviour.outputsFor?.(route) ?? this.behaviour.outputs).sendEvent(event);
  }
}

function pulseAction(pulses: Pulses, routeBy: readonly string[] = []): Action {
  return {
    run(payload, context) {
      const route = Object.fromEntries(routeBy.map((property) => [property, context.msg[property]]));
      return pulses.action(route, deadlineOf(context.msg)).run(payload, context);
    },
  };
}

/** Adds the `pulse` action to a node, on top of its `write`. */
export function withPulse(behaviour: Behaviour, options: PulseOptions): Behaviour {
  const pulses = new Pulses(new NodeTarget(behaviour, options));
  const nodeActions = behaviour.nodeActions?.bind(behaviour);
  const close = behaviour.close.bind(behaviour);
  behaviour.nodeActions = () => ({ ...nodeActions?.(), pulse: pulseAction(pulses, options.routeBy) });
  behaviour.close = () => (pulses.isIdle ? close() : pulses.close().then(close));
  return behaviour;
}
