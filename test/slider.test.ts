// Real widgets, moved by the messages that their pages send.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import WebSocket from 'ws';
import { BOILER, onPort, servedBoilers } from './support/boiler';
import { readExample } from './support/examples';
import { startNodeRed } from './support/node-red';
import { cleanUp, until } from './support/scope';

const at = { z: 'tab', x: 0, y: 0 };

async function connect(url) {
  const socket = new WebSocket(url.replace('http', 'ws'));
  const heard = [];
  socket.on('message', (data) => heard.push(String(data)));
  cleanUp(() => socket.terminate());
  await once(socket, 'open');
  return { socket, heard };
}

/** Talks to Dashboard 2 as its page does at first: Socket.IO over HTTP polling. */
async function openDashboard(url) {
  const base = `${url}/dashboard/socket.io/?EIO=4&transport=polling`;
  const { sid } = JSON.parse((await (await fetch(base)).text()).slice(1));
  const call = async (options?) => (await fetch(`${base}&sid=${sid}`, options)).text();
  const send = (body) => call({ method: 'POST', body });
  await send('40');
  return {
    emit: (...event) => send(`42${JSON.stringify(event)}`),
    async hear(event, times) {
      while (times > 0) {
        const packets = (await call()).split('\x1e');
        if (packets.includes('2')) await send('3');
        assert.ok(
          packets.every((packet) => /^[246]/.test(packet)),
          packets[0],
        );
        times -= packets.filter((packet) => packet.startsWith(`42["${event}`)).length;
      }
    },
  };
}

/** A node for each widget, which only ever reads when the flow asks it to, by msg.action. */
function dashboardFlow(port, includeClientData) {
  const device = (point, widget) => ({
    id: point,
    type: 'modbus-device',
    ...{ connection: 'line', profile: 'profile', interval: 0, timeout: 10_000, points: [point], output: 'points' },
    ...{ onInput: 'write', ...at, wires: [[widget]] },
  });
  const widget = { group: 'group', passthru: true, topic: 'topic', topicType: 'msg', ...at };
  const states = { onvalue: '1', onvalueType: 'num', offvalue: '0', offvalueType: 'num' };
  const ask = [{ p: 'action', v: 'read', vt: 'str' }];
  return [
    { id: 'tab', type: 'tab' },
    { id: 'ui', type: 'ui-base', path: '/dashboard', includeClientData, acceptsClientConfig: [] },
    { id: 'theme', type: 'ui-theme', colors: {} },
    { id: 'page', type: 'ui-page', ui: 'ui', theme: 'theme', path: '/boiler', layout: 'grid' },
    { id: 'group', type: 'ui-group', page: 'page' },
    { id: 'line', type: 'field-connection', ...onPort(port) },
    { id: 'profile', type: 'device-profile', source: 'text', text: BOILER },
    { id: 'ask', type: 'inject', props: ask, ...at, wires: [['setpoint', 'pump']] },
    device('setpoint', 'slider'),
    { ...device('pump', 'switch'), keepAction: includeClientData },
    { id: 'slider', type: 'ui-slider', min: 5, max: 90, ...widget, wires: [['setpoint']] },
    { id: 'switch', type: 'ui-switch', ...states, ...widget, wires: [['pump']] },
  ];
}

describe('a slider and a switch', function () {
  this.timeout(90_000);

  for (const clientData of [true, false]) {
    it(`of Dashboard 2, ${clientData ? 'with' : 'without'} client data, write each move and no reading`, async () => {
      const far = await servedBoilers();
      const red = await startNodeRed(dashboardFlow(far.port, clientData), {
        modules: ['@flowfuse/node-red-dashboard'],
      });
      const page = await openDashboard(red.url);
      await page.hear('ui-config', 1);
      const read = async () => {
        await fetch(`${red.url}/inject/ask`, { method: 'POST' });
        await page.hear('msg-input', 2);
      };
      const move = async (widget, value) => {
        const before = far.writes().length;
        await page.emit('widget-change', widget, value);
        await until(() => far.writes().length > before);
      };
      await read();
      await move('slider', 30);
      await move('slider', 60);
      await move('switch', true);
      await read();
      await move('switch', false);
      await move('switch', true);
      await read();
      await move('slider', 10);
      const [on, off] = ['01 05 00 00 FF 00', '01 05 00 00 00 00'];
      assert.deepEqual(far.writes(), ['01 06 00 0A 01 2C', '01 06 00 0A 02 58', on, off, on, '01 06 00 0A 00 64']);
      assert.equal(far.asked.length, 6 + 6);
      assert.doesNotMatch(red.output().slice(red.output().indexOf('Started flows')), /\[(error|warn)\]/);
    });
  }

  it('of the example leaves the output at its last valid position', async () => {
    const { url } = await startNodeRed(readExample('Slider.json', 0));
    assert.match(await (await fetch(`${url}/slider`)).text(), /type="range"/);
    const { socket, heard } = await connect(`${url}/slider/values`);
    for (const position of ['1', '2.5', '7.5', '11', 'far']) socket.send(position);
    await until(() => heard.at(-1) === '{"analogOutput1":7.5}');
  });
});
