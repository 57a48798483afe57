// npm run soak [-- --exchanges N --seed N]: all protocols in real Node-RED, through every fault at once.
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { getHeapSpaceStatistics } from 'node:v8';
import RED from 'node-red';
import { pause, runCleanUps } from '../test/support/scope';
import { Chance } from './chance';
import { catchUpWallClock, runningNow } from './clocks';
import { flowOf } from './flow';
import { Gateway } from './gateway/gateway';
import { Ledger } from './ledger';
import { judgeMessages, judgeTickets } from './messages';
import { MUST_HAPPEN } from './must-happen';
import { deploy, startNodeRed } from './node-red';
import { buildPlant } from './plant';
import { Tickets } from './tickets';
import { timerOrigins, traceTimers } from './timers';
import { troublesOf } from './troubles';
import type { Device, World } from './world';

/** A plant that is slower than this has stalled. */
const LIMIT = { ms: 120_000, msPerExchange: 2 };
/** The backlog of floods grows with the run, and is given time in proportion. */
const DRAIN_MS_PER_EXCHANGE = 0.125;
/** A short run ends with some of that backlog. */
const MIB_PER_OPEN_INPUT = 0.01;
const SETTLE_MS = 30_000;
const STEP_MS = 20;
/** Some turns of the event loop. */
const TRANSIT_MS = 100;

/** What the process holds once the floods have drained, and these devices have nothing amiss. */
async function whenCalm({ tickets, ledger }: World, devices: Device[] = []) {
  const exchanges = ledger.total('exchanges');
  const waitWhile = async (isBusy: () => boolean, limitMs: number, now = runningNow) => {
    for (const giveUpAt = now() + limitMs; isBusy() && now() < giveUpAt;) await pause(100);
  };
  const amiss = () => devices.flatMap((device) => device.amiss?.() || []);
  catchUpWallClock();
  await waitWhile(
    () => tickets.open > 0,
    exchanges * DRAIN_MS_PER_EXCHANGE,
    () => performance.now(),
  );
  await pause(2000);
  await waitWhile(() => amiss().length > 0, SETTLE_MS);
  for (const what of amiss()) ledger.expect(false, () => what);
  // Only exchanges amid the troubles count towards the run.
  ledger.counts.set('exchanges', exchanges);
  globalThis.gc();
  // Machine code is left out: the profiles' validator alone adds 4 MiB, at whatever moment it has become hot.
  const data = getHeapSpaceStatistics().filter(({ space_name }) => !space_name.startsWith('code'));
  const timers = process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;
  return {
    heapMiB: Number((data.reduce((sum, space) => sum + space.space_used_size, 0) / 2 ** 20).toFixed(1)),
    openInputs: tickets.open,
    timers,
    handles: readdirSync('/dev/fd').length,
  };
}

async function soak(ledger: Ledger, exchanges: number, seed: number): Promise<void> {
  const world = { chance: new Chance(seed), ledger, tickets: new Tickets(), transitMs: TRANSIT_MS };
  const { chance } = world;
  traceTimers();
  const gateway = await Gateway.create(world);
  const lines = await buildPlant(world, gateway);
  const devices = lines.flatMap((line) => line.devices);
  await startNodeRed();
  judgeMessages(world, lines);
  const atRest = async () => {
    await deploy([]);
    return whenCalm(world);
  };
  await deploy(flowOf(lines, gateway));
  const before = await atRest();
  const usualTimers = timerOrigins();
  await deploy(flowOf(lines, gateway));

  let halfway: Awaited<ReturnType<typeof whenCalm>> | undefined;
  const troubles = Object.entries(troublesOf(world, lines, gateway, () => !halfway));
  const missing = () => MUST_HAPPEN.filter((what) => ledger.total(what) === 0);
  const start = performance.now();
  const giveUpAt = runningNow() + LIMIT.ms + exchanges * LIMIT.msPerExchange;
  while ((ledger.total('exchanges') < exchanges || missing().length > 0) && runningNow() < giveUpAt) {
    if (ledger.total('exchanges') >= exchanges / 2) halfway ??= await whenCalm(world, devices);
    for (const [name, [likelihood, happen]] of troubles) {
      if (chance.next() < likelihood && (await happen()) !== false) ledger.count(name);
    }
    await pause(STEP_MS);
  }
  await gateway.finish();
  const end = await whenCalm(world, devices);
  const after = await atRest();

  ledger.expect(ledger.total('exchanges') >= exchanges, () => 'the plant stalled');
  for (const what of missing()) ledger.expect(false, () => `there were no ${what}`);
  judgeTickets(world);
  const mostMiB = (halfway ?? end).heapMiB * 1.05 + 4 + end.openInputs * MIB_PER_OPEN_INPUT;
  ledger.expect(end.heapMiB <= mostMiB, () => 'the heap grew');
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
}

const { values } = parseArgs({
  options: { exchanges: { type: 'string', default: '1000000' }, seed: { type: 'string', default: '1' } },
});
const ledger = new Ledger();
const interrupted = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]).then(() =>
  ledger.expect(false, () => 'the run was interrupted'),
);
Promise.race([soak(ledger, Number(values.exchanges), Number(values.seed)), interrupted])
  .catch((error) => ledger.expect(false, () => error.stack))
  .then(async () => {
    const { counts, violations } = ledger;
    console.table(Object.fromEntries([...counts].sort()));
    console.log(violations.length > 0 ? `Broken promises:\n${violations.join('\n')}` : 'Every promise held.');
    process.exitCode = violations.length > 0 ? 1 : 0;
    await runCleanUps();
  })
  .finally(() => process.exit());
