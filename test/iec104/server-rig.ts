import { deploy } from '../support/flow';
import { until } from '../support/scope';
import { freePort } from '../support/wire';
import { scada } from './scada';

export const LAYOUT = `
format: 1
id: site
timeZone: UTC
iec101:
  points:
    alarm: {address: 1, type: single, group: 1}
    breaker: {address: 2, type: double, group: 1, writable: true, writeAddress: 102, select: true}
    volts: {address: 3, type: scaled, scale: 0.1, writable: true, max: 250}
    hertz: {address: 4}
    energy: {address: 5, type: counter, group: 2}
    count: {address: 6, type: bits, spontaneous: true}
    horn: {address: 107, command: 45, writable: true, role: command, pulse: persistent, source: bay/siren}
`;
/** 2018-05-31 03:51:45.600 UTC, a Thursday, and its CP56Time2a. */
export const [THEN, THEN_TAG] = [Date.UTC(2018, 4, 31, 3, 51, 45, 600), '20b2 33 03 9f 05 12'];
export const VALUES = { alarm: true, breaker: 'on', volts: 229.54, hertz: 50, energy: 70_000 };

/** A station's events outlast its node by its id. */
let stations = 0;

export async function server(
  properties = {},
  { text = LAYOUT, others = [], listener = {}, id = `s${++stations}` } = {},
) {
  const port = await freePort();
  const flow = await deploy([
    { id: 'port', type: 'field-listener', port, ...listener },
    { id: 'layout', type: 'device-profile', source: 'text', text },
    { id, type: 'field-iec104-server', listener: 'port', profile: 'layout', ...properties },
    ...others,
  ]);
  const { node, data, replies, statuses, logged } = flow[id];
  await until(() => node.status.calledWithMatch({ text: 'status.noClients' }) || logged().length > 0);
  return {
    ...{ id, port, flow, node, statuses, logged, writes: data },
    told: (name) => replies.filter(({ event }) => event === name).map(({ payload }) => payload),
    feed: (payload, more = {}) => node.receive({ payload, timestamp: THEN, ...more }),
    count(from, to) {
      for (let count = from; count <= to; count++) node.receive({ payload: { count } });
    },
    connect: (options?) => scada(port, options),
  };
}

export const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);
