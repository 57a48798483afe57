// Events that a station hands over while the node that they belong to is away.
import assert from 'node:assert/strict';
import { Channel } from '../../lib/line/channel';
import { formDevice } from '../../nodes/iec101-slave-poll/form-device';
import { formDevice as formClient } from '../../nodes/field-iec104-client/form-device';
import { event, eventsIn, rig104 } from '../iec104/rig';
import { iecRig, masterOn } from './rig';
import { settle } from '../support/wire';

const upTo = (count) => [...Array(count).keys()];
const ofSecond = (number) => event(number).fill(2, 4, 5);

async function remove({ clock }, { master }) {
  await settle(clock, master.close());
  master.dispose();
}

describe('events for an IEC 60870-5 node that is away', () => {
  it('reach it, once and in order, when it is redeployed beside another', async () => {
    const rig = await rig104();
    const old = rig.join({ commonAddress: 2 });
    rig.give(ofSecond(0));
    await rig.clock.tickAsync(50);
    await remove(rig, old);
    for (const number of [1, 2]) rig.give(ofSecond(number));
    await rig.clock.tickAsync(50);
    const next = rig.join({ commonAddress: 2 });
    rig.give(ofSecond(3));
    await rig.clock.tickAsync(50);
    assert.deepEqual([eventsIn([...old.data, ...next.data]), rig.data, rig.events], [upTo(4), [], []]);
  });

  it('are reported as another common address once it has been gone for a minute', async () => {
    const rig = await rig104();
    await remove(rig, rig.join({ commonAddress: 2 }));
    await rig.clock.tickAsync(60_001);
    rig.give(ofSecond(1));
    await rig.clock.tickAsync(50);
    assert.equal(rig.events[0].event, 'otherCommonAddress');
  });

  for (const [when, waitMs, sent, expected] of [
    ['reach it after Read now has fetched them', 500_000, 3, upTo(3)],
    ['are forgotten after ten minutes', 600_001, 3, []],
    ['are the last 10,000', 0, 10_002, upTo(10_002).slice(2)],
  ]) {
    it(when, async () => {
      const rig = await rig104();
      const form = formClient.open({}, new Channel(rig.wire.line), undefined);
      await remove(rig, rig);
      for (const number of upTo(sent)) rig.give(event(number));
      await settle(rig.clock, form.read());
      form.close();
      await rig.clock.tickAsync(waitMs);
      const next = rig.join({});
      await rig.clock.tickAsync(3000);
      assert.deepEqual(eventsIn(next.data), expected);
    }).timeout(30_000);
  }

  it('are not doubled by Read now beside the deployed node', async () => {
    const rig = await rig104();
    const form = formClient.open({}, new Channel(rig.wire.line), undefined);
    rig.give(event(0));
    await settle(rig.clock, form.read());
    form.close();
    await remove(rig, rig);
    const next = rig.join({});
    await rig.clock.tickAsync(3000);
    assert.deepEqual(eventsIn([...rig.data, ...next.data]), [0]);
  });

  it('reach it after Read now on an unbalanced link, without the interrogated values', async () => {
    const rig = await iecRig().ready();
    await remove(rig, rig);
    rig.station.queue(Buffer.of(11, 1, 3, 1, 100, 0, 7, 0, 0));
    const form = formDevice.open({}, new Channel(rig.wire.line), undefined);
    await settle(rig.clock, form.read());
    form.close();
    rig.station.take = () => undefined;
    const next = masterOn(rig.wire.line);
    await rig.clock.tickAsync(500);
    const news = next.data.filter(({ asdu }) => asdu.cause !== 1);
    assert.deepEqual([eventsIn(news), news.length], [[7], 1]);
  });
});
