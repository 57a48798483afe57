// npm run soak [-- --exchanges N --seed N]: all protocols in real Node-RED, through every fault at once.
import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import RED from 'node-red';
import { tempDir } from '../test/support/programs';
import { pause, runCleanUps } from '../test/support/scope';
import { Chance } from './chance';
import type { World } from './devices';
import { Gateway } from './gateway';
import { Ledger, MARK, Tickets } from './ledger';
import { buildPlant, flowOf, type PlantLine } from './plant';
import { timerOrigins, traceTimers } from './timers';

const LIMIT_MS = 30 * 60_000;
/** The backlog of floods grows with the run, and is given time in proportion. */
const DRAIN_MS_PER_EXCHANGE = 0.125;
const STEP_MS = 20;
const CODES = ['BAD_INPUT', 'OFFLINE', 'TIMEOUT', 'BAD_FRAME', 'EXCEPTION', 'REJECTED', 'QUEUE_FULL', 'CLOSED'];
const MUST_HAPPEN = [
  'values',
  'writes that arrived',
  'IEC 101 events',
  'balanced IEC 101 events',
  'IEC 104 events',
  'Dingo passes',
  'Alcobarrier passes',
  'inputs: QUEUE_FULL',
  'Modbus server: good values',
  'Modbus server: values of a dead device withheld',
  'Modbus server: writes confirmed',
  'bridge: good values',
  'bridge: writes confirmed',
  'IEC 104 server: good values',
  'IEC 104 server: values of a dead device withheld',
  'IEC 104 server: events',
  'IEC 104 server: writes confirmed',
];

async function startNodeRed(): Promise<void> {
  const userDir = tempDir();
  mkdirSync(join(userDir, 'node_modules'));
  symlinkSync(join(__dirname, '..'), join(userDir, 'node_modules', 'fieldline'));
  const logging = { console: { level: 'fatal' } };
  RED.init({
    userDir,
    flowFile: 'flows.json',
    httpAdminRoot: false,
    httpNodeRoot: false,
    credentialSecret: false,
    logging,
    telemetry: { enabled: false },
  });
  await RED.start();
}

async function deploy(flows, deploymentType = 'full'): Promise<void> {
  const started = new Promise((resolve) => RED.events.once('flows:started', resolve));
  await RED.runtime.flows.setFlows({ flows: { flows: structuredClone(flows) }, deploymentType });
  await started;
}

function judgeMessages({ ledger, tickets }: World, lines: PlantLine[]): void {
  const historyOf = (id: string) => `, at ${id}:\n${lines[parseInt(id)].history}`;
  RED.hooks.add('onSend', (events) => {
    for (const { source, msg } of events) {
      const [line, index] = source.id.split('/');
      if (source.port !== 0 || index === undefined) continue;
      ledger.count('values');
      const { length } = ledger.violations;
      lines[line].devices[index].judge(msg);
      if (ledger.violations.length > length) ledger.violations[length] += historyOf(source.id);
    }
  });
  RED.hooks.add('onComplete', ({ msg, node, error }) => {
    // A client's write has its ticket in its payload, and is judged by what the client is told.
    if (!node.id.includes('/') || msg._write) return;
    const { ticket, writes } = msg;
    ledger.count(`inputs: ${error?.code ?? 'done'}`);
    ledger.expect(tickets.mark(ticket, MARK.ended), () => `input ${ticket} ended twice`);
    if (error) ledger.expect(CODES.includes(error.code), () => `input ${ticket} failed with ${error.stack}`);
    if (!writes) return;
    if (!error)
      ledger.expect(
        tickets.has(ticket, MARK.arrived),
        () => `write ${ticket} was confirmed, and never arrived${historyOf(node.id)}`,
      );
    else if (!/may have been/.test(error.message)) tickets.mark(ticket, MARK.reportedUnsent);
  });
}

/** What the process holds once the floods have drained. */
async function whenCalm({ tickets, ledger }: World) {
  const exchanges = ledger.total('exchanges');
  const giveUpAt = performance.now() + exchanges * DRAIN_MS_PER_EXCHANGE;
  while (tickets.open > 0 && performance.now() < giveUpAt) await pause(100);
  await pause(2000);
  // Only exchanges amid the troubles count towards the run.
  ledger.counts.set('exchanges', exchanges);
  globalThis.gc();
  const timers = process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;
  return {
    heapMiB: Number((process.memoryUsage().heapUsed / 2 ** 20).toFixed(1)),
    timers,
    handles: readdirSync('/dev/fd').length,
  };
}

/** What can befall a running plant, each with its chance in a step. */
function troublesOf({ chance, tickets }: World, lines: PlantLine[], gateway: Gateway, flow, isEarly: () => boolean) {
  const send = (line = chance.below(lines.length), count = 1) => {
    const index = chance.below(lines[line].devices.length);
    for (let n = 0; n < count; n++) {
      const ticket = tickets.issue();
      RED.nodes.getNode(`${line}/${index}`).receive({ ticket, ...lines[line].devices[index].input(ticket) });
    }
  };
  const realNow = Date.now;
  // In the second half the odd lines are never restarted, so that a leak in a long-lived node shows.
  const restartable = () =>
    flow.filter(({ id }) => /^(line)?\d/.test(id) && (isEarly() || /^(line)?\d*[02468]\b/.test(id)));
  const serving = flow.filter(({ id }) => id.startsWith('gateway-'));
  const restart = (node) => deploy(((node.revision = chance.next()), flow), 'nodes');
  return {
    inputs: [1, () => [send(), send(), send(chance.pick([1, 2]))]],
    floods: [0.02, () => send(undefined, 300)],
    'resets and vanished ports': [0.03, () => chance.pick([lines[0], ...lines]).interrupt()],
    'partial deploys': [0.01, () => restart(chance.pick(restartable()))],
    'partial deploys of the gateway': [0.01, () => isEarly() && restart(chance.pick(serving))],
    'steps of the clients': [1, () => gateway.step()],
    'resets of clients': [0.02, () => gateway.interrupt()],
    'full deploys': [0.003, () => isEarly() && deploy(flow)],
    'clock jumps': [0.005, (skewMs = (chance.next() - 0.5) * 2e9) => (Date.now = () => Math.round(realNow() + skewMs))],
  };
}

async function soak(exchanges: number, seed: number): Promise<Ledger> {
  const world = { chance: new Chance(seed), ledger: new Ledger(), tickets: new Tickets() };
  const { ledger, tickets, chance } = world;
  traceTimers();
  const gateway = await Gateway.create(world);
  const lines = await buildPlant(world, gateway);
  const flow = flowOf(lines, gateway);
  await startNodeRed();
  judgeMessages(world, lines);
  const atRest = async () => {
    await deploy([]);
    return whenCalm(world);
  };
  await deploy(flow);
  const before = await atRest();
  const usualTimers = timerOrigins();
  await deploy(flow);

  let halfway: Awaited<ReturnType<typeof whenCalm>> | undefined;
  const troubles = Object.entries(troublesOf(world, lines, gateway, flow, () => !halfway));
  const start = performance.now();
  while (ledger.total('exchanges') < exchanges && performance.now() - start < LIMIT_MS) {
    if (ledger.total('exchanges') >= exchanges / 2) halfway ??= await whenCalm(world);
    for (const [name, [likelihood, happen]] of troubles) {
      if (chance.next() < likelihood && (await happen()) !== false) ledger.count(name);
    }
    await pause(STEP_MS);
  }
  await gateway.finish();
  const end = await whenCalm(world);
  const after = await atRest();

  ledger.expect(ledger.total('exchanges') >= exchanges, () => 'the plant stalled');
  for (const what of MUST_HAPPEN) ledger.expect(ledger.total(what) > 0, () => `there were no ${what}`);
  for (const ticket of tickets.all()) {
    ledger.expect(tickets.has(ticket, MARK.ended), () => `input ${ticket} never ended`);
    const wasUnsent = tickets.has(ticket, MARK.reportedUnsent);
    ledger.expect(
      !wasUnsent || !tickets.has(ticket, MARK.arrived),
      () => `write ${ticket} arrived, though reported as unsent`,
    );
  }
  ledger.expect(end.heapMiB <= halfway.heapMiB * 1.05 + 4, () => 'the heap grew');
  const newTimers = [...timerOrigins()].filter((origin) => !usualTimers.has(origin));
  ledger.expect(after.timers <= before.timers, () => `timers were left behind, set ${newTimers.join(' and ')}`);
  ledger.expect(after.handles <= before.handles, () => 'file handles were left behind');
  console.log(`Seed ${seed}, ${Math.round((performance.now() - start) / 1000)} s`);
  console.table({
    'at rest, before': before,
    'running, halfway': halfway,
    'running, at the end': end,
    'at rest, after': after,
  });
  await RED.stop();
  return ledger;
}

const { values } = parseArgs({
  options: { exchanges: { type: 'string', default: '1000000' }, seed: { type: 'string', default: '1' } },
});
soak(Number(values.exchanges), Number(values.seed))
  .then(({ counts, violations }) => {
    console.table(Object.fromEntries([...counts].sort()));
    console.log(violations.length > 0 ? `Broken promises:\n${violations.join('\n')}` : 'Every promise held.');
    process.exitCode = violations.length > 0 ? 1 : 0;
  })
  .catch((error) => {
    console.error(error);
    process.exitCode = 1;
  })
  .finally(() => runCleanUps().then(() => process.exit()));
