import { openGate } from '../../lib/breathalysers/gate';

/** Stands in for a breathalyser's node, and keeps what it would send. */
export function fakeNode(config = {}) {
  const results = [];
  const events = [];
  const outlet = {
    sendResult: (properties, carried) => results.push({ ...carried, ...properties }),
    sendEvent: (event) => events.push(event),
    presence: {
      online: () => events.push({ event: 'online' }),
      offline: ({ code }) => events.push({ event: 'offline', payload: { code } }),
    },
  };
  return {
    ...openGate(outlet, config, structuredClone),
    results,
    events,
    payloads: (name) => events.filter(({ event }) => event === name).map(({ payload }) => payload),
    cards: () => results.map(({ card }) => card),
  };
}
