import assert from 'node:assert/strict';
import { deployBoiler, onPort, servedBoilers } from '../support/boiler';
import { deploy } from '../support/flow';
import { describeWith, PYTHON, start } from '../support/programs';
import { bytes, until } from '../support/scope';
import { freePort } from '../support/wire';

async function boiler(properties = {}, unitIds = [1]) {
  const far = await servedBoilers(unitIds);
  return { far, ...(await deployBoiler(properties, onPort(far.port))) };
}

describeWith(['pymodbus'], 'requests by address, with no profile, to pymodbus', () => {
  it('read and write each table, also as node-red-contrib-modbus’s flex nodes do', async () => {
    const port = await freePort();
    const { output } = start(PYTHON, [require.resolve('../support/pymodbus_server.py'), 'tcp', 'tcp', String(port)]);
    await until(() => output().includes('ready'));
    const { device } = await deploy([
      { id: 'line', type: 'field-connection', ...onPort(port) },
      { id: 'device', type: 'modbus-device', connection: 'line', onInput: 'flex', timeout: 10_000 },
    ]);
    const ask = async (action, payload) => (await device.ask({ action, payload, verify: true })).payload;
    const read = (payload) => ask('readRegisters', payload);
    assert.deepEqual(await read({ address: '0x6B', count: 2 }), { values: [555, 0], buffer: bytes('022B 0000') });
    assert.deepEqual((await read({ table: 'input', address: 20, count: 3 })).values, [3, 11, 2021]);
    assert.deepEqual(await read({ table: 'discrete', address: 9, count: 2 }), {
      values: [false, true],
      buffer: bytes('02'),
    });
    assert.deepEqual(await ask('writeRegisters', { address: 1, values: bytes('0001 FFFF') }), { values: [1, 65_535] });
    await ask('writeRegisters', { table: 'coil', address: 1, values: [1, false, 'on'] });

    const answer = await device.ask({
      payload: '{"fc": "3", "unitid": 1, "address": 1, "quantity": 2}',
      topic: 'mine',
    });
    assert.deepEqual([answer.payload, answer.topic, answer.unitId], [[1, 65_535], 'mine', undefined]);
    assert.deepEqual(answer.responseBuffer, { data: [1, 65_535], buffer: bytes('0001 FFFF') });
    assert.deepEqual(answer.modbusRequest, { unitid: 1, fc: 3, address: 1, quantity: 2 });
    await ask('flex', { fc: 5, address: 0, quantity: 1, value: 'true' });
    await ask('flex', { fc: 15, address: 4, quantity: 2, value: [0, 255] });
    assert.deepEqual((await ask('flex', { fc: 1, quantity: 6 })).map(Number), [1, 1, 0, 1, 0, 1, 0, 0]);
    const written = await device.ask({ payload: { fc: 16, address: 1, quantity: 2, value: '[7, 8]' } });
    assert.deepEqual(written.payload, { value: [7, 8], unitid: 1, fc: 16, address: 1, quantity: 2 });
    assert.deepEqual(written.responseBuffer, { address: 1, length: 2 });
    await ask('flex', { fc: 6, address: 0, value: 21.9 });
    assert.deepEqual(await ask('flex', { quantity: 3 }), [21, 7, 8]);
    await assert.rejects(read({ address: 5000 }), { code: 'EXCEPTION' });
  });
});

describe('requests by address', () => {
  it('send nothing that is doubtful', async () => {
    const device = await boiler();
    const faults = {
      readRegisters: [{}, { address: 0, count: 126 }, { address: 65_535, count: 2 }, { address: 0, quantity: 2 }],
      writeRegisters: [
        ...[[], [65_536], [1.5], [null], undefined, new Array(2), bytes('01'), new Array(124).fill(0)].map(
          (values) => ({ address: 10, values }),
        ),
        { table: 'input', address: 0, values: [1] },
      ],
      flex: [
        ...['{', 7, { fc: 7 }, { address: 'ten' }, { unitId: 2 }, { unitid: 256 }, { address: 10, value: 1 }],
        ...[
          { fc: 6, value: 1 },
          { fc: 6, address: 10 },
          { fc: 6, address: 10, value: -1 },
        ],
        ...[
          { fc: 6, address: 10, value: [1, 2] },
          { fc: 16, address: 10, quantity: 1, value: [1, 2] },
        ],
        { fc: 5, address: 0, value: 'yes' },
      ],
    };
    for (const [action, payloads] of Object.entries(faults)) {
      for (const payload of payloads)
        await assert.rejects(device.ask({ action, payload }), { code: 'BAD_INPUT' }, JSON.stringify(payload));
    }
    const late = { action: 'writeRegisters', payload: { address: 10, values: [1] }, deadline: Date.now() - 1 };
    await assert.rejects(device.ask(late), { code: 'TIMEOUT' });
    assert.deepEqual(device.far.asked, []);
  });

  it('keep their order, their function and their unit', async () => {
    const device = await boiler({ unitId: '1=kitchen, 2=garage' }, [1, 2]);
    device.node.receive({ action: 'write', payload: { limit: 1 }, unitId: 2 });
    device.node.receive({ action: 'writeRegisters', payload: { address: 13, values: 2 }, unitId: 2 });
    const reply = await device.ask({ action: 'flex', payload: { fc: 16, unitid: 2, address: 13, value: [3] } });
    assert.deepEqual([reply.topic, reply.unitId], ['boiler/garage', 2]);
    assert.deepEqual(device.far.asked, ['02 06 00 0D 00 01', '02 06 00 0D 00 02', '02 10 00 0D 00 01 02 00 03']);
  });

  it('make the polls read a remembered value again', async () => {
    const device = await boiler({ interval: 5 });
    await until(() => device.data.at(-1)?.payload.limit === 95);
    await device.ask({ action: 'writeRegisters', payload: { address: 13, values: [80] } });
    await until(() => device.data.at(-1).payload.limit === 80);
    await device.ask({ action: 'flex', payload: { fc: 6, address: 13, value: 70 } });
    await until(() => device.data.at(-1).payload.limit === 70);
  });

  it('are not sent twice when they write', async () => {
    const device = await boiler({ timeout: 50, retries: 3 });
    device.far.held = true;
    const input = { action: 'writeRegisters', payload: { address: 13, values: [1] } };
    await assert.rejects(device.ask(input), { code: 'TIMEOUT', message: /may have been carried out/ });
    assert.equal((await until(() => device.far.asked[0] && device.far.asked)).length, 1);
  });
});
