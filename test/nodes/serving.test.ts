import assert from 'node:assert/strict';
import { builtinProfile, builtinText, isBuiltin } from '../../lib/devices/catalogue';
import { profileFromText } from '../../lib/loading/load';
import { ServedValues } from '../../lib/operations/served-values';
import { Origin, watchOrigins } from '../../nodes/common/origin';
import { takeInput } from '../../nodes/common/server-input';
import { readWriteConfig, ServerWrites } from '../../nodes/common/server-writes';
import { isForOtherDevice } from '../../nodes/common/write-routes';
import { cleanUp } from '../support/scope';
import { fakeClock } from '../support/wire';

const layout = (points) => profileFromText(`format: 1\nid: layout\nmodbus:\n  points:\n${points}`, {});
const { points } = layout(`
    volts: {table: input, address: 0, type: uint16, scale: 0.1, unit: V, max: 10, invalid: {0xffff: none}}
    bad: {table: input, address: 1, qualityOf: volts}
    left: {table: holding, address: 0, source: hall/left/level, writable: true, max: 100, unit: m}
    right: {table: holding, address: 1, source: hall/right/level, writable: true}
    own: {table: holding, address: 2, writable: true}`).modbus;
const CLIENT = { name: '127.0.0.1:1', mayWrite: true };

function server(config = {}, staleAfterMs = 0) {
  const [sent, events, warnings] = [[], [], []];
  const values = new ServedValues(points, { staleAfterMs, warn: (text) => warnings.push(text) });
  const writes = new ServerWrites(values, readWriteConfig(config, points, { isBuiltin: false, canAccept: true }), {
    sendWrite: (msg) => sent.push(msg),
    sendEvent: (event) => events.push(event),
  });
  cleanUp(watchOrigins((ended) => values.distrust(({ spell }) => spell === ended)));
  cleanUp(() => (values.close(), writes.close()));
  return {
    sent,
    events,
    warnings,
    input: (msg) => takeInput(msg, values, writes),
    served(name) {
      const { raw, trusted, quality } = values.get(points.get(name));
      return trusted ? raw : quality;
    },
    write: (given, client = CLIENT) =>
      writes.write(new Map(Object.entries(given).map(([name, value]) => [points.get(name), value])), client),
  };
}

function device(id, topic, unitId?) {
  const origin = new Origin(id, topic, () => undefined, unitId);
  cleanUp(() => origin.close());
  const reading = (payload, more = {}) => {
    const msg = { topic, payload, quality: {}, ...more };
    origin.mark([msg]);
    return msg;
  };
  return { origin, reading };
}

describe('served values', () => {
  it('are rounded to their points, and not trusted when they are null or do not fit', () => {
    const { input, served, warnings } = server();
    const after = (volts, quality = 'good') => {
      input({ payload: { volts, other: 1 }, quality: { volts: quality } });
      return [served('volts'), served('bad')];
    };
    assert.deepEqual([served('volts'), served('bad')], ['unread', 1]);
    assert.deepEqual(after(229.54), [2295, 0]);
    assert.deepEqual(after(null, 'sensorBreak'), ['sensorBreak', 1]);
    assert.deepEqual(after(229.54, 'warning'), [2295, 0]);
    assert.deepEqual(after(229.54, 'notTopical'), ['notTopical', 1]);
    for (const misfit of [-1, 6553.5, 7000]) assert.deepEqual(after(misfit), ['overflow', 1]);
    assert.deepEqual(after('high'), ['invalid', 1]);
    assert.equal(warnings.length, 1);
  });

  it('come in both output forms, each from its own source', () => {
    const { input, served } = server();
    input({ topic: 'hall/left', payload: { level: 1, right: 9 }, quality: {} });
    assert.deepEqual([served('left'), served('right')], [1, 'unread']);
    input({ topic: 'hall/right/level', point: 'level', payload: 2, quality: 'good' });
    input({ topic: 'own', payload: '3' });
    assert.deepEqual(['left', 'right', 'own'].map(served), [1, 2, 3]);
    input({ topic: 'hall/right', event: 'offline', payload: { code: 'TIMEOUT' } });
    assert.deepEqual(['left', 'right', 'own'].map(served), [1, 'offline', 3]);
    assert.throws(() => input({ topic: 'owl', payload: 3 }), /No point takes the topic "owl"/);
  });

  it('are not taken from a reply, an event or a failed input', () => {
    const { input, served } = server();
    const payload = { own: 1 };
    const failed = { quality: {}, error: { source: { id: 'other' } } };
    for (const rest of [{ action: 'write' }, { answered: 'write' }, { event: 'alarm' }, { error: {} }, failed]) {
      input({ payload, ...rest });
    }
    assert.equal(served('own'), 'unread');
  });

  it('lose their trust with their device, even if they were still on their way', () => {
    const { input, served } = server();
    const { origin, reading } = device('a', 'meter');
    input(reading({ own: 1 }));
    const late = [reading({ own: 2 }), reading({ own: 3 }, { timestamps: { own: 5 } })];
    origin.end();
    assert.equal(served('own'), 'offline');
    for (const msg of late) assert.equal((input(msg), served('own')), 'offline');
    input(reading({ own: 4 }));
    for (const msg of late) assert.equal((input(msg), served('own')), 4);
  });

  it('go stale one by one', () => {
    const clock = fakeClock();
    const { input, served } = server({}, 1000);
    input({ payload: { own: 1, volts: 1 } });
    clock.tick(600);
    input({ payload: { own: 1 } });
    clock.tick(600);
    assert.deepEqual(['own', 'volts', 'bad'].map(served), [1, 'stale', 1]);
    clock.tick(400);
    assert.equal(served('own'), 'stale');
  });

  it('are as old as their readings, however late those come', () => {
    const clock = fakeClock();
    const { input, served, warnings } = server({}, 1000);
    input({ payload: { own: 1 }, timestamp: Date.now() - 1500 });
    assert.deepEqual([served('own'), warnings.length], ['stale', 1]);
    input({ payload: { own: 2 }, timestamp: Date.now() + 60_000 });
    input({ payload: { volts: 1 }, timestamp: new Date(Date.now() - 700).toISOString() });
    assert.deepEqual(['own', 'volts'].map(served), [2, 10]);
    clock.tick(400);
    assert.deepEqual(['own', 'volts'].map(served), [2, 'stale']);
    clock.tick(700);
    assert.equal(served('own'), 'stale');
  });

  it('are not replaced by an older reading, unless a clock was put back', () => {
    const clock = fakeClock();
    const { input, served } = server();
    const after = (own, ageMs, more = {}) => {
      input({ payload: { own }, timestamp: Date.now() - ageMs, ...more });
      return served('own');
    };
    assert.deepEqual([after(1, 0), after(2, 5000), after(3, 4000, { timestamps: { own: 5 } })], [1, 1, 1]);
    assert.equal(after(4, 3000), 1);
    clock.tick(60_000);
    assert.deepEqual([after(5, 3_600_000), after(6, -3_600_000), after(7, 0)], [5, 6, 7]);
  });

  it('are not trusted in another unit than their point’s, however that is spelt', () => {
    const { input, served, warnings } = server();
    const after = (unit) => (input({ payload: { volts: 6 }, units: { volts: unit } }), served('volts'));
    assert.deepEqual(['V', ' v', 'В', undefined].map(after), [60, 60, 60, 60]);
    assert.deepEqual(['kV', 'mV', 'counts'].map(after), ['invalid', 'invalid', 'invalid']);
    assert.match(warnings.join(), /^volts is in V, and its value comes in kV/);
  });

  it('are not trusted as a code without a meaning, a part of a period, or with another program’s bad quality', () => {
    const { input, served } = server();
    const isTrusted = (quality) => (input({ topic: 'own', payload: 2, quality }), served('own') === 2);
    assert.deepEqual(['unknownCode', 'partial', 'BAD', 'Uncertain', 'BadTimeout', false, 0].filter(isTrusted), []);
    assert.ok(['good', 'Good', 'estimated', 'belowCutOff', true, undefined].every(isTrusted));
  });

  it('have a profile whose qualityOf names a point', () => {
    assert.throws(() => layout('    bad: {table: input, address: 1, qualityOf: volt}'), /no readable point "volt"/);
  });
});

describe('a client’s write', () => {
  it('is refused unless the node, the listener and the limits allow it', async () => {
    const forward = server({ writes: 'forward', writablePoints: 'left' });
    const outcomes = await Promise.all([
      server().write({ own: 1 }),
      server({ writes: 'accept' }).write({ left: 1 }),
      forward.write({ left: 1 }, { ...CLIENT, mayWrite: false }),
      forward.write({ left: 1, own: 1 }),
      forward.write({ left: 101 }),
    ]);
    assert.deepEqual(
      outcomes.map(({ reason }) => reason),
      [...Array(4).fill('forbidden'), 'badValue'],
    );
    assert.deepEqual([forward.sent, forward.events.length], [[], 3]);
  });

  it('reaches no point of a built-in model that is not named', () => {
    const builtin = builtinProfile('reference-plc');
    assert.deepEqual([builtin, profileFromText(builtinText('reference-plc'), {})].map(isBuiltin), [true, false]);
    assert.equal(readWriteConfig({}, builtin.modbus.points, { isBuiltin: true, canAccept: true }).writable.size, 0);
  });

  it('is served at once with accept', async () => {
    const { write, served, sent } = server({ writes: 'accept' });
    assert.deepEqual([await write({ own: 5 }), served('own'), sent[0].payload], [{ state: 'done' }, 5, { own: 5 }]);
  });

  it('goes to each source in turn, and only to that one', async () => {
    const { write, input, sent, events } = server({ writes: 'forward' });
    input(device('a', 'hall/left').reading({ level: 0 }, { unitId: 7 }));
    device('b', 'hall/right');
    const outcome = write({ left: 1, right: 2 });
    const view = (msg) => [
      msg.topic,
      msg.unitId,
      msg.payload,
      ['a', 'b', 'c'].filter((id) => isForOtherDevice(msg, id)),
    ];
    assert.deepEqual(sent.map(view), [['hall/left', 7, { level: 1 }, ['b', 'c']]]);
    const { action, ...reply } = sent[0];
    for (let loop = 0; loop < 3; loop++) input({ ...reply, answered: action });
    await new Promise(setImmediate);
    assert.deepEqual(sent.slice(1).map(view), [['hall/right', undefined, { level: 2 }, ['a', 'c']]]);
    input({ ...sent[1], error: { message: 'No.', code: 'EXCEPTION' } });
    // The first device has its value, so the write as a whole was not refused.
    assert.deepEqual([await outcome, events[0].event], [{ state: 'unknown' }, 'writeUnanswered']);
  });

  const takers = (msg) => ['a', 'b', 'c'].filter((id) => !isForOtherDevice(msg, id));

  it('is left alone by a device that the server does not know, also while its source is not running', () => {
    const { write, input, sent } = server({ writes: 'forward' });
    const source = device('a', 'hall/left');
    device('c', 'cellar');
    void write({ left: 1 });
    void write({ right: 1 });
    input(source.reading({ level: 0 }));
    source.origin.close();
    void write({ left: 1 });
    assert.deepEqual(takers(sent[0]), ['a']);
    assert.ok(sent.length === 3 && sent.every((msg) => isForOtherDevice(msg, 'c')));
  });

  it('is taken by a node with its source’s topic, and by any stranger if the flow made the reading', () => {
    const { write, input, sent } = server({ writes: 'forward' });
    device('a', 'hall/left');
    device('b', 'hall/left');
    input({ topic: 'hall/right', payload: { level: 0 } });
    void write({ left: 1 });
    void write({ right: 1 });
    assert.deepEqual(sent.map(takers), [['a', 'b'], ['c']]);
  });

  it('does not go to the address that its source had before a deploy', () => {
    const { write, input, sent } = server({ writes: 'forward' });
    const before = device('a', 'hall/left', 7);
    input(before.reading({ level: 0 }, { unitId: 7 }));
    before.origin.close();
    device('a', 'hall/left', 8);
    device('a', 'hall/right', 7);
    void write({ left: 1 });
    void write({ right: 1 });
    assert.deepEqual([sent[0].unitId, sent[1].unitId], [8, 7]);
  });

  it('is refused by the flow’s own error, unless that is a timeout', async () => {
    const { write, input, sent } = server({ writes: 'forward' });
    const outcomes = [write({ own: 1 }), write({ own: 2 })];
    input({ ...sent[0], error: 'Interlocked.' });
    input({ ...sent[1], error: { message: 'No answer.', code: 'TIMEOUT' } });
    assert.deepEqual(await Promise.all(outcomes), [
      { state: 'refused', reason: 'failed', message: 'Interlocked.' },
      { state: 'unknown' },
    ]);
  });

  it('is refused while its source has another unit', async () => {
    const { write, input, sent } = server({ writes: 'forward', writeTimeout: 10 });
    input({ topic: 'hall/left', payload: { level: null }, units: { level: 'mm' } });
    assert.deepEqual([(await write({ left: 1 })).state, sent], ['refused', []]);
  });

  it('is not confirmed by a reading, and with no reply is neither done nor refused', async () => {
    const clock = fakeClock();
    const { write, input, sent, events } = server({ writes: 'forward', writeTimeout: 500 });
    const outcome = write({ own: 1 });
    assert.equal(sent[0].deadline, Date.now() + 500);
    input({ ...sent[0], action: undefined, quality: { own: 'good' } });
    clock.tick(500);
    assert.deepEqual([await outcome, events[0].event, sent.length], [{ state: 'unknown' }, 'writeUnanswered', 1]);
  });
});
