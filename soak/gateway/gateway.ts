// The two servers and the bridge, with the devices below them and the clients above.
import RED from 'node-red';
import { pause } from '../../test/support/scope';
import { freePort } from '../../test/support/wire';
import { modbus } from '../devices/modbus';
import type { Device, World } from '../world';
import { BridgeClient, NUMBER_ADDRESS, Scada, SERVER_UNIT, ServerClient, WRITE_TIMEOUT_MS } from './clients';
import { Source, SOURCE_PROFILE } from './served-source';

const LAYOUT = `
format: 1
id: layout
modbus:
  points:
    steady: {table: holding, address: 0, type: uint32, source: steady/reading}
    mortal: {table: holding, address: 2, type: uint32, source: mortal/reading}
    ticket: {table: holding, address: 100, type: uint32, writable: true, source: steady/ticket}
iec101:
  points:
    steady: {address: 2, type: bits, source: steady/reading}
    mortal: {address: 4, type: bits, source: mortal/reading}
    number: {address: ${NUMBER_ADDRESS}, type: bits, spontaneous: true}
    ticket: {address: 100, command: 50, writable: true, role: command, source: steady/ticket}
`;
const SERVERS = ['gateway-modbus', 'gateway-104'];
const CATCH_UP_MS = 20_000;

export class Gateway {
  readonly sources: Source[];
  /** The units behind the bridge. */
  readonly bridged: Device[];
  private readonly scadas: Scada[];
  private readonly clients: (Scada | ServerClient | BridgeClient)[];
  private events = 0;

  private constructor(
    private readonly world: World,
    private readonly modbusPort: number,
    private readonly port104: number,
  ) {
    const sources = [
      new Source(world, 'steady', 0x5a5a, false, SERVERS),
      new Source(world, 'mortal', 0xc3c3, true, SERVERS),
    ];
    this.sources = sources;
    this.bridged = [1, 2, 3].map((unitId) => modbus(world, unitId, 'rtu'));
    this.scadas = ['127.0.0.1', '127.0.0.2'].map((address) => new Scada(world, port104, address, sources));
    const modbusClients = () => [new ServerClient(world, modbusPort, sources), new BridgeClient(world, modbusPort)];
    this.clients = [...this.scadas, ...modbusClients(), ...modbusClients()];
  }

  static async create(world: World): Promise<Gateway> {
    return new Gateway(world, await freePort(), await freePort());
  }

  /** `at` is a place in the flow, and `lineOf` gives the number of the line that a device is the first on. */
  nodes(at: object, lineOf: (device: Device) => number) {
    const sourceIds = this.sources.map((source) => `${lineOf(source)}/0`);
    const server = {
      profile: 'gateway-layout',
      writes: 'forward',
      writeTimeout: WRITE_TIMEOUT_MS,
      wires: [sourceIds, ['sink']],
      ...at,
    };
    const bridge = {
      connection: `line${lineOf(this.bridged[0])}`,
      framing: 'rtu',
      units: '1-3',
      readOnly: false,
      timeout: 600,
    };
    return [
      { id: 'source-profile', type: 'device-profile', source: 'text', text: SOURCE_PROFILE },
      { id: 'gateway-layout', type: 'device-profile', source: 'text', text: LAYOUT },
      { id: 'gateway-modbus-port', type: 'field-listener', port: this.modbusPort },
      { id: 'gateway-104-port', type: 'field-listener', port: this.port104 },
      {
        id: 'gateway-modbus',
        type: 'field-modbus-server',
        listener: 'gateway-modbus-port',
        unitId: SERVER_UNIT,
        ...server,
      },
      { id: 'gateway-104', type: 'field-iec104-server', listener: 'gateway-104-port', ...server },
      {
        id: 'gateway-bridge',
        type: 'field-modbus-bridge',
        listener: 'gateway-modbus-port',
        ...bridge,
        wires: [['sink']],
        ...at,
      },
      { id: 'gateway-catch', type: 'catch', scope: sourceIds, wires: [SERVERS], ...at },
    ];
  }

  step(): void {
    for (const client of this.clients) client.step();
    // A client from a new address is owed only what no other has acknowledged, so each must have been there once.
    if (!this.scadas.every(({ hasStarted }) => hasStarted)) return;
    for (let count = 0; count < 3; count++)
      RED.nodes.getNode('gateway-104').receive({ payload: { number: ++this.events } });
  }

  interrupt(): void {
    this.world.chance.pick(this.clients).interrupt();
  }

  /** Every IEC 104 client must get the last event too. */
  async finish(): Promise<void> {
    const behind = () => this.scadas.filter(({ lastEvent }) => lastEvent < this.events);
    for (const until = performance.now() + CATCH_UP_MS; behind().length > 0 && performance.now() < until;) {
      for (const scada of behind()) scada.step();
      await pause(100);
    }
    this.world.ledger.expect(
      behind().length === 0,
      () => `the IEC 104 server lost the last of its ${this.events} events`,
    );
  }
}
