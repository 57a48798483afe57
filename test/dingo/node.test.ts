import assert from 'node:assert/strict';
import { simulateDingo } from '../../lib/breathalysers/dingo/simulator';
import { deploy } from '../support/flow';
import { until } from '../support/scope';
import { listen, serve } from '../support/wire';

const flowOf = (connection, ids = ['gate']) =>
  deploy([
    { id: 'line', type: 'field-connection', ...connection },
    ...ids.map((id) => ({ id, type: 'dingo-alcotester', name: id, connection: 'line' })),
  ]);
const at = (port) => ({ transport: 'tcp', host: '127.0.0.1', port });

describe('dingo-alcotester', () => {
  it('runs a simulated test as told, with the card as it was given', async () => {
    const { gate } = await flowOf({ transport: 'simulated' });
    await gate.ask({ action: 'simulate', payload: { blow: 'fail' } });
    const reply = await gate.ask({ action: 'startTest', card: { number: 1042 } });
    reply.card.number = 0;
    const { topic, payload, card, simulated } = await until(() => gate.data[0]);
    assert.deepEqual(payload, { passed: false, outcome: 'fail', value: 0.42, unit: 'mg/L' });
    assert.deepEqual([topic, card, simulated], ['gate', { number: 1042 }, true]);
    assert.equal((await gate.ask({})).payload.testCount, 46);
    assert.equal(gate.data.length, 1);
  });

  it('shares one tester between nodes, and gives the card only to the one that asked', async () => {
    const { port } = await serve(simulateDingo({ stepMs: 30, model: 'B-01' }));
    const { entry, exit } = await flowOf(at(port), ['entry', 'exit']);
    const started = entry.ask({ action: 'startTest', card: 1 });
    await assert.rejects(exit.ask({ action: 'startTest', card: 2 }), { code: 'REJECTED' });
    await started;
    await until(() => entry.data[0] && exit.data[0]);
    assert.deepEqual([entry.data[0].card, exit.data[0].card], [1, undefined]);
    assert.deepEqual([entry.events[0].event, exit.events[0].event], ['online', 'online']);
    await assert.rejects(exit.ask({ action: 'simulate', payload: { blow: 'pass' } }), { code: 'BAD_INPUT' });
  });

  it('ends a waiting startTest with CLOSED', async () => {
    let heard = '';
    const { port } = await listen((socket) => socket.on('data', (chunk) => (heard += chunk)));
    const { gate, unload } = await flowOf(at(port));
    gate.node.receive({ action: 'startTest' });
    await until(() => heard.endsWith('$START\r\n'));
    await unload();
    assert.deepEqual(
      gate.endings.map(({ error }) => error.code),
      ['CLOSED'],
    );
  });
});
