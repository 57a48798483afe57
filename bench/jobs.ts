// Each job gives the rows of its result: what was measured, the peer's figure, and ours.
import { connection, device, ours, peer, PEER_SETTINGS, probe, profile } from './flows';
import { farEnd, measure, MEASURED_MS, type Measurement, tcpDevices, WARM_UP_MS } from './harness';
import { iec104Server } from './iec104-server';
import { modbusServer } from './modbus-server';

export type Row = [job: string, peer: string, ours: string];

const percent = (share: number) => `${(share * 100).toFixed(1)} %`;
const whole = (value: number) => Math.round(value).toLocaleString('en-US');
const cost = ({ cpu, rssMiB }: Measurement) => `${percent(cpu)} of a core, ${whole(rssMiB)} MiB`;
const microseconds = ({ cpu, rate }: Measurement) => (cpu * 1e6) / rate;
const range = (count: number) => Array.from({ length: count }, (_, index) => index + 1);
const middle = <T>(rounds: T[], by: (round: T) => number) =>
  rounds.toSorted((a, b) => by(a) - by(b))[rounds.length >> 1];

async function best<T extends Measurement>(run: (settings: object) => Promise<T>): Promise<T> {
  const results: T[] = [];
  for (const settings of PEER_SETTINGS) results.push(await run(settings));
  return results.sort((a, b) => b.rate - a.rate)[0];
}

/** Measures a flow on a paced line of its own, and counts the silences that it broke. */
async function onPacedLine(protocol: string, baudRate: number, flowFor, { deadUnit = 0, ...options } = {}) {
  const line = farEnd('python3', 'paced_line.py', protocol, baudRate, ...(deadUnit ? [deadUnit] : []));
  const flow = flowFor({ path: await line(), baudRate });
  const result = await measure(flow, { ...options, before: () => line(true) });
  const { exchanges, broken } = await line(true);
  return { ...result, silences: `breaks ${broken} of ${exchanges} silences` };
}

/** Exchanges a second, if each takes its two frames and two silences. */
function wireLimit(baudRate: number, bytes: number): number {
  const silence = baudRate > 19200 ? 0.00175 : 35 / baudRate;
  return 1 / ((bytes * 10) / baudRate + 2 * silence);
}

async function loopback(): Promise<Row[]> {
  const [port] = await tcpDevices(1);
  const rounds = [];
  // The machine's speed drifts, so they take turns, and the round with the middle ratio counts.
  for (let round = 0; round < 3; round++) {
    const bare: number = await farEnd(process.execPath, 'bare-socket.mjs', port, WARM_UP_MS, MEASURED_MS)();
    const { rate } = await measure(ours.loop({ port }));
    rounds.push({ bare, rate, unchecked: (await measure(ours.unchecked(port))).rate });
  }
  const { bare, rate, unchecked } = middle(rounds, (each) => each.rate / each.bare);
  const theirs = await best((settings) => measure(peer.loop({ port }, settings)));
  const shares = `${percent(rate / bare)} of a bare socket's ${whole(bare)}; a node with no checks gets ${percent(unchecked / bare)}`;
  return [
    ['request after request, loopback TCP', `${whole(theirs.rate)} a second`, `${whole(rate)} a second: ${shares}`],
  ];
}

async function floats(): Promise<Row[]> {
  const [port] = await tcpDevices(1);
  const costOf = async (type: string) => {
    const { cpu, rate } = await measure(ours.loop({ port }, { points: 60, type }), { ms: 3000 });
    return (cpu * 1e6) / rate;
  };
  const rounds: number[][] = [];
  for (let round = 0; round < 3; round++) rounds.push([await costOf('float32'), await costOf('uint32')]);
  const [float, integer] = middle(rounds, ([a, b]) => a / b);
  const result = `${whole(float)} µs of CPU, ${(float / integer).toFixed(2)} × that of 60 uint32`;
  return [['a read of 60 floats', '–', result]];
}

async function rtu(): Promise<Row[]> {
  const rows: Row[] = [];
  for (const baudRate of [9600, 115200]) {
    const limit = wireLimit(baudRate, 8 + 25);
    const own = await onPacedLine('modbus', baudRate, (place) => ours.loop(place));
    const theirs = await best((settings) => onPacedLine('modbus', baudRate, (place) => peer.loop(place, settings)));
    const tell = ({ rate, silences, cpu }: typeof own) =>
      `${percent(rate / limit)} of the limit, ${silences}, ${percent(cpu)} of a core`;
    rows.push([`RTU at ${baudRate} baud`, tell(theirs), tell(own)]);
  }
  return rows;
}

async function deadUnit(): Promise<Row[]> {
  const lines = (place) => [{ place, units: range(4) }];
  // Ours is steady once the probes are 30 s apart, and is measured over two of them. The peer is steady at once.
  const own = await onPacedLine('modbus', 115200, (place) => ours.polls(lines(place), 100, 500), {
    deadUnit: 3,
    warmUpMs: 40_000,
    ms: 60_000,
  });
  const theirs = await best((settings) =>
    onPacedLine('modbus', 115200, (place) => peer.polls(lines(place), 100, 500, settings), { deadUnit: 3, ms: 10_000 }),
  );
  const kept = ({ rate }: Measurement) => `live units keep ${percent(rate / 30)}`;
  return [['four units at 10 Hz, one dead', kept(theirs), kept(own)]];
}

async function manyLines(sockets: number) {
  return (await tcpDevices(sockets)).map((port) => ({ place: { port }, units: range(10) }));
}

async function thousand(): Promise<Row[]> {
  const lines = await manyLines(100);
  const options = { warmUpMs: 5000, ms: 8000 };
  const polls = (settings: object) => measure(peer.polls(lines, 100, 1000, settings), options);
  const { settings } = await best(async (each) => ({ ...(await polls(each)), settings: each }));
  const rounds = [];
  for (let round = 0; round < 3; round++) {
    const one = await measure(ours.polls(lines, 100, 1000), options);
    const theirs = await polls(settings);
    rounds.push({ one, theirs, ten: await measure(ours.polls(lines, 100, 1000, 10), options) });
  }
  const ports = lines.map(({ place }) => place.port);
  const bare: number = await farEnd(process.execPath, 'bare-polls.mjs', options.warmUpMs, options.ms, ...ports)();
  const tell = (result: Measurement) => `${percent(result.rate / 10_000)} of the readings, ${cost(result)}`;
  const row = (job: string, key: 'one' | 'ten', more = ''): Row => {
    const ratioIn = (round) => microseconds(round[key]) / microseconds(round.theirs);
    const round = middle(rounds, ratioIn);
    return [job, tell(round.theirs), `${tell(round[key])}: ${ratioIn(round).toFixed(2)} × the peer's CPU${more}`];
  };
  return [
    row('1,000 devices at 10 Hz on 100 sockets', 'one', `; bare sockets take ${percent(bare)} of a core`),
    row('the same with `maxInFlight` 10', 'ten'),
  ];
}

async function list(): Promise<Row[]> {
  const [port] = await tcpDevices(1);
  const line = { place: { port }, units: range(200) };
  // At this rate V8 is still compiling after the usual warm-up.
  const options = { warmUpMs: 6000, ms: 5000 };
  const rounds: Measurement[][] = [];
  for (let round = 0; round < 3; round++) {
    rounds.push([await measure(ours.list(line, 100), options), await measure(ours.polls([line], 100, 1000), options)]);
  }
  const tell = (result: Measurement) =>
    `${whole(microseconds(result))} µs a reading, heap ${result.heapMiB.toFixed(1)} MiB`;
  const [listed, apart] = middle(rounds, ([a, b]) => microseconds(a) / microseconds(b));
  return [['200 units at 10 Hz', '–', `one node with a list: ${tell(listed)}; 200 nodes: ${tell(apart)}`]];
}

async function pipelined(): Promise<Row[]> {
  const [port] = await tcpDevices(1, 20);
  const one = await measure(ours.loop({ port }));
  const eight = await measure(ours.loop({ port }, { maxInFlight: 8 }));
  const gain = eight.rate / one.rate;
  return [
    ['20 ms of latency, `maxInFlight` 8', '–', `${whole(eight.rate)} a second: ${gain.toFixed(1)} × the rate with 1`],
  ];
}

async function iec101(): Promise<Row[]> {
  const station = device({ type: 'iec101-slave-poll', profile: '' });
  const own = await onPacedLine('iec101', 9600, (place) => [connection('line', place), station, probe({ wires: [] })]);
  const share = own.rate / wireLimit(9600, 5 + 22);
  const result = `${percent(share)} of the limit, ${own.silences}, ${percent(own.cpu)} of a core`;
  return [['IEC 101 class 1 events at 9600 baud', '–', result]];
}

async function growth(): Promise<Row[]> {
  // The warm-up outlasts the collections with which V8 shrinks an idle heap.
  const idle = await measure(ours.polls(await manyLines(100), 0, 1000), { warmUpMs: 45_000, ms: 10_000 });
  const empty = await measure([connection('line', { port: 1 }, { transport: 'simulated' }), probe({ wires: [] })]);
  const rows: Row[] = [['1,000 devices, idle', '–', cost(idle)]];
  const compare = (
    job: string,
    unit: string,
    [small, large]: Measurement[],
    units: (result: Measurement, scale: number) => number,
  ) => {
    const times = [small, large].map(
      (result, index) => (result.cpu * result.seconds * 1e6) / units(result, index ? 10 : 1),
    );
    const heaps = [small, large].map(({ heapMiB }) => Math.max(heapMiB - empty.heapMiB, 0));
    const result = `${times.map((us) => us.toPrecision(3)).join(' → ')} µs of CPU for each ${unit}; heap +${heaps.map((mib) => mib.toFixed(1)).join(' → +')} MiB`;
    rows.push([job, '–', result]);
  };
  const both = async (run: (scale: number) => Promise<Measurement>) => [await run(1), await run(10)];

  const devices = await both(async (scale) => measure(ours.polls(await manyLines(10 * scale), 100, 1000)));
  compare('100 → 1,000 devices', 'reading', devices, ({ count }) => count);
  const [port] = await tcpDevices(1);
  const points = await both((scale) => measure(ours.loop({ port }, { points: 200 * scale })));
  compare('200 → 2,000 points', 'point', points, ({ count }, scale) => count * 200 * scale);
  const archives = await both(async (scale) => {
    const archivePort = await farEnd('tsx', 'archive-device.ts', 20_000 * scale)();
    const recorder = { id: 'registers', type: 'device-profile', model: 'sgm-eris' };
    const request = { action: 'readArchive', payload: { channel: 1 } };
    const flow = [
      connection('line', { port: archivePort }),
      recorder,
      device({ interval: 0, wires: [[], ['probe'], []] }),
    ];
    return measure([...flow, probe({ request, countRecords: true })], { ms: 0 });
  });
  compare('20,000 → 200,000 archive records', 'record', archives, ({ count }) => count);
  return rows;
}

async function queue(): Promise<Row[]> {
  const [port] = await tcpDevices(1);
  const costs: number[] = [];
  for (const waiting of [1000, 50_000]) {
    const { cpu, rate } = await measure(
      [
        connection('line', { port }, { queueLimit: 100_000 }),
        profile(),
        device({ interval: 0, wires: [[], ['probe'], []] }),
        probe({ loop: waiting, startOnce: true, request: { action: 'write', payload: { value1: 1 } } }),
      ],
      { warmUpMs: 5000 },
    );
    costs.push((cpu * 1e6) / rate);
  }
  const result = `${costs.map((us) => us.toPrecision(3)).join(' → ')} µs of CPU for each write`;
  return [['1,000 → 50,000 writes waiting', '–', result]];
}

export const JOBS = {
  loopback,
  floats,
  rtu,
  deadUnit,
  thousand,
  list,
  pipelined,
  modbusServer,
  iec101,
  iec104Server,
  growth,
  queue,
};
