// The same jobs as flows for Fieldline and for the peer. Each read is of 10 holding registers.

export type Place = { port: number } | { path: string; baudRate: number };

export interface Polled {
  place: Place;
  units: number[];
}

export const probe = (more = {}) => ({ id: 'probe', type: 'bench-probe', wires: [['device']], ...more });

export function connection(id: string, place: Place, more = {}) {
  return {
    id,
    type: 'field-connection',
    transport: 'port' in place ? 'tcp' : 'serial',
    host: '127.0.0.1',
    ...place,
    ...more,
  };
}

export function profile(points = 10, type = 'uint16') {
  const repeat = { count: points, step: type.endsWith('32') ? 2 : 1 };
  const modbus = { points: { value$n: { table: 'holding', address: 0, type, writable: true, repeat } } };
  return {
    id: 'registers',
    type: 'device-profile',
    source: 'text',
    text: JSON.stringify({ format: 1, id: 'bench', modbus }),
  };
}

export function device(more = {}) {
  return {
    id: 'device',
    type: 'modbus-device',
    connection: 'line',
    profile: 'registers',
    wires: [['probe'], [], []],
    ...more,
  };
}

export const ours = {
  loop: (place: Place, { maxInFlight = 1, points = 10, type = 'uint16' } = {}) => [
    connection('line', place, { maxInFlight }),
    profile(points, type),
    device({ interval: 0 }),
    probe({ loop: maxInFlight, request: {} }),
  ],
  polls: (lines: Polled[], interval: number, timeout: number, maxInFlight = 1) => [
    profile(),
    probe({ wires: [] }),
    ...lines.flatMap(({ place, units }, line) => [
      connection(`line${line}`, place, { maxInFlight }),
      ...units.map((unitId) =>
        device({ id: `device${line}-${unitId}`, connection: `line${line}`, unitId, interval, timeout }),
      ),
    ]),
  ],
  list: ({ place, units }: Polled, interval: number) => [
    profile(),
    probe({ wires: [] }),
    connection('line', place),
    device({ unitId: units.join(), interval }),
  ],
  /** A node that passes bytes between a message and a socket, and checks nothing. */
  unchecked: (port: number) => [
    { id: 'device', type: 'bench-unchecked', port, wires: [['probe']] },
    probe({ loop: 1, request: {} }),
  ],
};

/** The peer's settings that bear on speed. Each job is run with all of them, and the best result counts. */
export const PEER_SETTINGS = [
  { bufferCommands: true, parallelUnitIdsAllowed: true },
  { bufferCommands: true, parallelUnitIdsAllowed: false },
  { bufferCommands: false, parallelUnitIdsAllowed: true },
];

function client(id: string, place: Place, settings: object) {
  const where =
    'port' in place
      ? { clienttype: 'tcp', tcpHost: '127.0.0.1', tcpPort: place.port, tcpType: 'DEFAULT' }
      : { clienttype: 'serial', serialPort: place.path, serialBaudrate: place.baudRate, serialType: 'RTU-BUFFERD' };
  const serial = { serialDatabits: 8, serialStopbits: 1, serialParity: 'none', serialConnectionDelay: 100 };
  return {
    id,
    type: 'modbus-client',
    ...where,
    ...serial,
    unit_id: 1,
    commandDelay: 1,
    reconnectOnTimeout: false,
    ...settings,
  };
}

export const peer = {
  loop: (place: Place, settings: object) => [
    client('line', place, settings),
    { id: 'device', type: 'modbus-flex-getter', server: 'line', wires: [['probe'], []] },
    probe({ loop: 1, request: { payload: { fc: 3, unitid: 1, address: 0, quantity: 10 } } }),
  ],
  polls: (lines: Polled[], rate: number, clientTimeout: number, settings: object) => [
    probe({ wires: [] }),
    ...lines.flatMap(({ place, units }, line) => [
      client(`line${line}`, place, { ...settings, clientTimeout }),
      ...units.map((unitid) => ({
        id: `device${line}-${unitid}`,
        type: 'modbus-read',
        server: `line${line}`,
        ...{ unitid, dataType: 'HoldingRegister', adr: 0, quantity: 10, rate, rateUnit: 'ms' },
        wires: [['probe'], []],
      })),
    ]),
  ],
};
