// The flow that reads the plant. A device node's id is `line/device`.
import type { History } from './bad-wire';
import type { Gateway } from './gateway/gateway';
import { PROFILE } from './devices/modbus';
import type { Device, Properties } from './world';

export interface PlantLine {
  connection: Properties;
  devices: Device[];
  history: History;
  /** Resets its sockets, or makes its port vanish for a while. */
  interrupt(): unknown;
}

const AT = { z: 'tab', x: 0, y: 0 };

/** Where a device node, or a companion of one, belongs. */
export function placeOf(id: string) {
  const [, line, index, companion] = /^(\d+)\/(\d+)(?::(.+))?$/.exec(id) ?? [];
  return line === undefined ? undefined : { line: Number(line), index: Number(index), companion };
}

export function flowOf(lines: PlantLine[], gateway: Gateway): (Properties & { id: string })[] {
  return [
    { id: 'tab', type: 'tab' },
    { id: 'soak-profile', type: 'device-profile', source: 'text', text: PROFILE },
    { id: 'sink', type: 'link out', mode: 'link', links: [], ...AT, wires: [] },
    { id: 'monitor', type: 'bus-monitor', connection: 'line0', interval: 1000, ...AT, wires: [['sink'], ['sink']] },
    ...lines.flatMap(({ connection, devices }, line) => [
      { id: `line${line}`, ...connection },
      ...devices.flatMap((device, index) => nodesOf(device, `${line}/${index}`, `line${line}`)),
    ]),
    ...gateway.nodes(AT, (first) => lines.findIndex(({ devices }) => devices[0] === first)),
  ];
}

/** In a device's nodes, `:name` stands for its companion's id, and `:` for its own. Each output also goes to the sink. */
function nodesOf({ node, companions = [] }: Device, id: string, connection: string) {
  const nodes = [{ id: ':', connection, wires: [[], [], []], ...node }, ...companions];
  const named = JSON.parse(JSON.stringify(nodes), (_, value) =>
    typeof value === 'string' && value.startsWith(':') ? id + value.replace(/:$/, '') : value,
  );
  return named.map((each) => (each.wires ? { ...each, ...AT, wires: each.wires.map((to) => ['sink', ...to]) } : each));
}
