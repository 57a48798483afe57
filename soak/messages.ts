// Watches what the nodes send and how their inputs end, and has the devices judge it.
import RED from 'node-red';
import { runningNow } from './clocks';
import { placeOf, type PlantLine } from './flow';
import { judgeUnsent } from './inbox';
import { MARK } from './tickets';
import type { World } from './world';

const CODES = ['BAD_INPUT', 'OFFLINE', 'TIMEOUT', 'BAD_FRAME', 'EXCEPTION', 'REJECTED', 'QUEUE_FULL', 'CLOSED'];
const MAY_HAVE_ARRIVED = /may have been|had been written|Written: (?!nothing)/;
const [DATA, REPLIES, EVENTS] = [0, 1, 2];

export function judgeMessages(world: World, lines: PlantLine[]): void {
  const { ledger, tickets } = world;
  /** A promise that is broken meanwhile is shown with the last frames of the node's line. */
  const atNode = (id: string, judge: (device, companion?: string) => void) => {
    const place = placeOf(id);
    if (!place) return;
    const { length } = ledger.violations;
    const { devices, history } = lines[place.line];
    judge(devices[place.index], place.companion);
    if (ledger.violations.length > length) ledger.violations[length] += `, at ${id}:\n${history}`;
  };
  RED.hooks.add('onSend', (events) => {
    // A message comes once for each wire.
    for (const { source, msg } of events.filter(({ destination }) => destination.id === 'sink')) {
      atNode(source.id, (device, companion) => {
        if (companion) device.judgeCompanion?.(companion, msg);
        else if (source.port === DATA) {
          ledger.count('values');
          device.judge(msg);
        } else if (source.port === EVENTS) device.judgeEvent?.(msg);
        else if (source.port === REPLIES && msg.ticket) tickets.mark(msg.ticket, MARK.answered);
      });
    }
  });
  RED.hooks.add('onComplete', ({ msg, node, error }) =>
    atNode(node.id, (device, companion) => {
      if (error) ledger.expect(CODES.includes(error.code), () => `an input failed with ${error.stack}`);
      // A client's write has its ticket in its payload, and is judged by what the client is told.
      if (companion || !msg.ticket) return;
      ledger.count(`inputs: ${error?.code ?? 'done'}`);
      ledger.expect(tickets.mark(msg.ticket, MARK.ended), () => `input ${msg.ticket} ended twice`);
      if (msg.writes) judgeWrite(world, msg.ticket, error, device.node.latestWrite === true);
      device.judgeEnd?.(msg, error);
    }),
  );
}

function judgeWrite(world: World, ticket: number, error: Error | undefined, mayBeReplaced: boolean) {
  const { ledger, tickets } = world;
  if (tickets.has(ticket, MARK.answered)) {
    const isThere = tickets.has(ticket, MARK.arrived) || tickets.has(ticket, MARK.broadcast);
    return ledger.expect(isThere, () => `write ${ticket} was confirmed, and never arrived`);
  }
  ledger.expect(error || mayBeReplaced, () => `write ${ticket} ended with neither answer nor error`);
  tickets.failedAt[ticket] = runningNow();
  if (!MAY_HAVE_ARRIVED.test(error?.message ?? '')) judgeUnsent(world, ticket, error?.message ?? 'replaced');
}

/** For when the plant has stopped. */
export function judgeTickets({ ledger, tickets }: World): void {
  for (let ticket = 1; ticket <= tickets.latest; ticket++) {
    ledger.expect(tickets.has(ticket, MARK.ended), () => `input ${ticket} never ended`);
  }
}
