// What can befall a running plant.
import RED from 'node-red';
import { moveWallClock } from './clocks';
import { flowOf, type PlantLine } from './flow';
import type { Gateway } from './gateway/gateway';
import { deploy } from './node-red';
import type { World } from './world';

const FLOOD = 300;
const DAY_MS = 86_400_000;

/** Each with its chance in a step. One that gives `false` did not happen. */
type Troubles = Record<string, [likelihood: number, happen: () => unknown]>;

export function troublesOf({ chance, tickets }: World, lines: PlantLine[], gateway: Gateway, isEarly: () => boolean) {
  const byLine = lines.map(({ devices }, line) => devices.map((device, index) => ({ device, id: `${line}/${index}` })));
  const all = byLine.flat();
  const send = ({ device, id } = chance.pick(chance.pick(byLine)), count = 1) => {
    for (let n = 0; n < count; n++) {
      const ticket = tickets.issue();
      RED.nodes.getNode(id).receive({ ticket, ...device.input(ticket) });
    }
  };

  // A change to `revision` makes a partial deploy restart a node.
  const revisions = new Map<string, number>();
  const flow = () => flowOf(lines, gateway).map((node) => ({ ...node, revision: revisions.get(node.id) }));
  const restart = (ids: RegExp) => {
    revisions.set(chance.pick(flow().filter(({ id }) => ids.test(id))).id, chance.next());
    return deploy(flow(), 'nodes');
  };

  return {
    inputs: [1, () => [send(), send(), send()]],
    'steps of the devices': [
      1,
      () => {
        for (const each of all) {
          each.device.step?.();
          if (chance.next() < (each.device.eagerness ?? 0)) send(each);
        }
      },
    ],
    floods: [0.02, () => send(undefined, FLOOD)],
    'silences behind a flood': [
      0.008,
      () => {
        const mortal = chance.pick(all.filter(({ device }) => device.fallSilent));
        send(mortal, FLOOD);
        mortal.device.fallSilent();
      },
    ],
    'resets and vanished ports': [0.04, () => chance.pick([lines[0], ...lines]).interrupt()],
    // In the second half the odd lines are never restarted, so that a leak in a long-lived node shows.
    'partial deploys': [0.015, () => restart(isEarly() ? /^(line)?\d/ : /^(line)?\d*[02468]\b/)],
    'partial deploys of the gateway': [0.01, () => isEarly() && restart(/^gateway-/)],
    'new generated profiles': [
      0.01,
      () => {
        chance.pick(all.filter(({ device }) => device.renew)).device.renew();
        return deploy(flow(), 'nodes');
      },
    ],
    'steps of the clients': [1, () => gateway.step()],
    'resets of clients': [0.02, () => gateway.interrupt()],
    'full deploys': [0.003, () => isEarly() && deploy(flow())],
    'clock jumps': [0.005, () => moveWallClock((chance.next() - 0.35) * 20 * DAY_MS)],
  } satisfies Troubles;
}
