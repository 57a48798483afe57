import type { NodeMessage } from 'node-red';
import { TimeLimit } from '../../lib/base/time-limit';
import type { Action, ActionContext } from '../../lib/operations/actions';
import { Pulses, type PulseTarget } from '../../lib/operations/pulse';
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

/** Adds the `pulse` action to a node, on top of its `write`. */
export function withPulse(behaviour: Behaviour, options: PulseOptions): Behaviour {
  const { connectionName, device, routeBy = [] } = options;
  const pulses = new Pulses({
    ...options,
    name: `${connectionName}/${device}`,
    deviceOf: (route) => behaviour.deviceOf?.(route) ?? device,
    emit: (event, route) => (behaviour.outputsFor?.(route) ?? behaviour.outputs).sendEvent(event),
    async write(route, point, on, deadline) {
      const msg = { ...route, deadline, action: 'write', payload: { [point]: on } };
      const { write } = behaviour.actions(msg);
      if (!write) throw new TypeError('A node without write was given pulse');
      return write.run(msg.payload, contextFor(msg, deadline));
    },
  });
  const pulse: Action = {
    run(payload, context) {
      const route = Object.fromEntries(routeBy.map((property) => [property, context.msg[property]]));
      return pulses.action(route, deadlineOf(context.msg)).run(payload, context);
    },
  };
  const close = behaviour.close.bind(behaviour);
  return Object.assign(behaviour, {
    nodeActions: { ...behaviour.nodeActions, pulse },
    close: () => (pulses.isIdle ? close() : pulses.close().then(close)),
  });
}
