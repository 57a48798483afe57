// What a node that serves shows of its listener.
import type { NodeStatus } from 'node-red';
import type { Listener, Membership, ServedProtocol, Service } from '../../lib/line/listener/listener';
import type { DeviceEvent } from '../../lib/operations/actions';
import { WAITING } from './status-display';

const MAX_SHOWN_HOSTS = 3;

/** The clients by address, as in "2 × 10.0.0.5, 10.0.0.6". The editor can't put numbers into a translated status. */
export function listenerStatus(listener: Listener): NodeStatus {
  if (listener.error) return { fill: 'red', shape: 'ring', text: 'status.listenerDown' };
  if (!listener.isOpen) return WAITING;
  if (listener.isSerial) return { fill: 'green', shape: 'dot', text: 'status.listening' };
  if (listener.clients.size === 0) return { fill: 'green', shape: 'ring', text: 'status.noClients' };
  const counts = new Map<string, number>();
  for (const { peer } of listener.clients) counts.set(peer.host, (counts.get(peer.host) ?? 0) + 1);
  const hosts = [...counts].map(([host, count]) => (count > 1 ? `${count} × ${host}` : host));
  const more = hosts.length > MAX_SHOWN_HOSTS ? ` +${hosts.length - MAX_SHOWN_HOSTS}` : '';
  return { fill: 'green', shape: 'dot', text: hosts.slice(0, MAX_SHOWN_HOSTS).join(', ') + more };
}

export interface ListenerOutputs {
  show(status: NodeStatus): void;
  sendEvent(event: DeviceEvent): void;
}

/** Joins the listener for a node. Until it leaves, its status is kept up and it gets the listener's events. */
export function joinListener<S extends Service>(
  listener: Listener,
  protocol: ServedProtocol<S>,
  outputs: ListenerOutputs,
): Membership<S> {
  const membership = listener.join(protocol);
  const stopObserving = listener.observe(({ event, ...details }) => {
    outputs.show(listenerStatus(listener));
    const payload = 'error' in details ? { code: details.error.code, message: details.error.message } : details;
    outputs.sendEvent({ event, payload });
  });
  outputs.show(listenerStatus(listener));
  return {
    service: membership.service,
    leave() {
      stopObserving();
      return membership.leave();
    },
  };
}
