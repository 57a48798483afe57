// Testers at which people blow with a card and without one.
import { connect } from 'node:net';
import { SimulatedAlcobarrier } from '../../lib/breathalysers/alcobarrier/simulator/device';
import { serveAlcobarrier } from '../../lib/breathalysers/alcobarrier/simulator/server';
import { type DingoOptions, simulateDingo } from '../../lib/breathalysers/dingo/simulator';
import { cleanUp } from '../../test/support/scope';
import type { Chance } from '../chance';
import { runningNow } from '../clocks';
import type { Device, World } from '../world';
import { PulseJudge } from './pulses';

const OLDEST_PASS_MS = 5000;
const BLOWS = ['pass', 'pass', 'fail', 'fail', 'weak'] as const;

/** Each pass that a node sends needs a true one of its own. A card is its ticket, so it tells when it was shown. */
class PassJudge {
  private passes: { at: number; lastCardBefore: number }[] = [];
  private lastCardBeforeBlow = 0;
  /** No result may have a card up to this one: its test has ended, or a later one has begun. */
  private spentCard = 0;

  constructor(
    private readonly world: World,
    private readonly name: string,
  ) {}

  blowBegins(): void {
    this.lastCardBeforeBlow = this.world.tickets.latest;
  }

  passed(): void {
    this.passes = this.passes.filter(({ at }) => runningNow() - at < OLDEST_PASS_MS);
    this.passes.push({ at: runningNow(), lastCardBefore: this.lastCardBeforeBlow });
  }

  readonly judge = ({ payload, card = 0 }): void => {
    const { ledger } = this.world;
    ledger.count(`${this.name} ${payload.passed ? `passes with${card ? ' a' : 'out'} card` : 'other results'}`);
    ledger.expect(!card || card > this.spentCard, () => `${this.name} gave a result the spent card ${card}`);
    this.spend(card);
    if (!payload.passed) return;
    const isTrue = ({ at }) => runningNow() - at < OLDEST_PASS_MS;
    const index = this.passes.findIndex((pass) => isTrue(pass) && card <= pass.lastCardBefore);
    const what = () => (this.passes.some(isTrue) ? `gave card ${card} an earlier person’s pass` : 'sent a false pass');
    ledger.expect(index >= 0, () => `${this.name} ${what()}`);
    if (index >= 0) this.passes.splice(index, 1);
  };

  readonly judgeEvent = ({ event, card = 0 }): void => void (event === 'testAbandoned' && this.spend(card));

  readonly judgeEnd = ({ card = 0 }, error?: Error): void => void (error || this.spend(card - 1));

  private spend(card: number): void {
    this.spentCard = Math.max(this.spentCard, card);
  }
}

const startOrStop = (chance: Chance, card: number) =>
  chance.next() < 0.95 ? { action: 'startTest', card } : { action: 'stopTest' };

/** One that stays on after a test also takes the blows of people without a card. */
export function dingo(world: World, options: DingoOptions): Device {
  const { chance } = world;
  const passes = new PassJudge(world, 'Dingo');
  const { judge, judgeEvent, judgeEnd } = passes;
  let tester;
  const farEnd = (send) =>
    (tester = simulateDingo({ stepMs: 20, ...options })((line) => {
      if (line.includes('$TRIGGER')) passes.blowBegins();
      if (line.includes('-OK')) passes.passed();
      send(line);
    }));
  return {
    farEnd,
    node: { type: 'dingo-alcotester', testTimeout: 1000 },
    eagerness: 0.4,
    input: (ticket) => startOrStop(chance, ticket),
    step: () => chance.next() < 0.1 && tester?.blow(chance.pick(BLOWS)),
    ...{ judge, judgeEvent, judgeEnd },
  };
}

const [TESTING, PASSED, BLOWING] = [5, 6, 1];
const OUTPUTS = { output1: 'OUT1', output2: 'OUT2' };

export async function alcobarrier(world: World): Promise<Device> {
  const { chance } = world;
  const passes = new PassJudge(world, 'Alcobarrier');
  const pulses = new PulseJudge(world, 'Alcobarrier', Object.keys(OUTPUTS));
  const analyser = new SimulatedAlcobarrier({ stepMs: 20 });
  analyser.listeners.add(({ AnalyzerStat: state, ...change }) => {
    if (state?.Code === TESTING && state.AdCode === BLOWING) passes.blowBegins();
    if (state?.Code === PASSED) passes.passed();
    for (const [point, field] of Object.entries(OUTPUTS))
      if (field in change) pulses.switched(point, change[field] === 'On');
  });
  const { port, close } = await serveAlcobarrier(analyser);
  cleanUp(close);
  const farEnd = (send) => {
    const socket = connect(port, '127.0.0.1')
      .on('data', send)
      .on('error', () => socket.destroy());
    return { receive: (chunk) => void socket.write(chunk), close: () => void socket.destroy() };
  };
  return {
    farEnd,
    node: { type: 'alcobarrier', testTimeout: 1000 },
    eagerness: 0.4,
    input: (ticket) => (chance.next() < 0.1 ? pulses.input(ticket) : startOrStop(chance, ticket)),
    step() {
      if (chance.next() < 0.25) analyser.blow(chance.pick(BLOWS));
      // Another program's test.
      if (chance.next() < 0.1) analyser.obey({ cmdType: 'startTest' });
    },
    judge: passes.judge,
    judgeEvent: passes.judgeEvent,
    judgeEnd(input, error) {
      passes.judgeEnd(input, error);
      pulses.judgeEnd(input, error);
    },
    amiss: pulses.amiss,
  };
}
