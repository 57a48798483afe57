import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { join } from 'node:path';
import { SimulatedAlcobarrier } from '../../lib/breathalysers/alcobarrier/simulator/device';
import { moduleListener } from '../../lib/breathalysers/alcobarrier/simulator/server';
import { jsonRequest } from '../../lib/breathalysers/alcobarrier/commands';
import { HttpClient } from '../../lib/breathalysers/alcobarrier/http';
import { readEndpoint } from '../../nodes/alcobarrier-connection/read-endpoint';
import { deploy } from '../support/flow';
import { describeWith, tempDir } from '../support/programs';
import { cleanUp, until } from '../support/scope';
import { listenOn } from './rig';

const LOGIN = { username: 'guard', password: 'пароль:1' };

async function gateAt(connection, credentials = {}, others = []) {
  const nodes = [
    { id: 'module', type: 'alcobarrier-connection', ...connection },
    { id: 'gate', type: 'alcobarrier', connection: 'module' },
  ];
  const { gate, unload } = await deploy([...others, ...nodes], { module: credentials });
  return { ...gate, unload };
}

function simulatedModule(options = {}) {
  const device = new SimulatedAlcobarrier({ stepMs: 10, ...options });
  cleanUp(() => device.close());
  return moduleListener(device);
}

describe('alcobarrier', () => {
  it('runs a simulated checkpoint: a card, its test, and the log on output 2', async () => {
    const gate = await gateAt({ simulated: true });
    await until(() => gate.events.length > 0);
    await gate.ask({ action: 'simulate', payload: { blow: 'fail', card: '18446744073709551615' } });
    const { payload } = await until(() => gate.events.find(({ event }) => event === 'card'));
    await gate.ask({ action: 'startTest', card: payload.code });
    const result = await until(() => gate.data[0]);
    assert.deepEqual(result.payload, { passed: false, outcome: 'fail', value: 0.42, unit: 'mg/L' });
    assert.deepEqual([result.card, result.simulated], ['18446744073709551615', true]);
    const log = await gate.ask({ action: 'readArchive' });
    assert.deepEqual(
      log.payload.map(({ kind }) => kind),
      ['powerOn', 'fail'],
    );
    assert.equal(gate.data.length, 1);
  });

  it('saves and restores the simulator’s settings and files, but only with confirm', async () => {
    const gate = await gateAt({ simulated: true });
    const { payload } = await gate.ask({ action: 'backup' });
    await gate.ask({ action: 'write', payload: { limit: 0.3 }, confirm: true });
    await assert.rejects(gate.ask({ action: 'restore', payload }), { code: 'BAD_INPUT' });
    assert.equal((await gate.ask({ action: 'readSettings' })).payload.limit, 0.3);
    await gate.ask({ action: 'restore', payload, confirm: true });
    assert.equal((await gate.ask({ action: 'readSettings' })).payload.limit, 0.15);
    await gate.ask({ action: 'writeFile', payload: { name: 'addport.csv', content: '8080' }, confirm: true });
    assert.equal((await gate.ask({ action: 'readFile', payload: 'addport.csv' })).payload.content.toString(), '8080');
  });

  it('uses three sockets for any number of nodes, equal connections and inputs, and frees them', async () => {
    const server = http.createServer(simulatedModule({ blow: 'none' }));
    const open = new Set();
    let opened = 0;
    server.on('connection', (socket) => (opened++, open.add(socket.on('close', () => open.delete(socket)))));
    const url = `http://127.0.0.1:${await listenOn(server)}`;
    const { a, b, c, unload } = await deploy([
      ...['one', 'two'].map((id) => ({ id, type: 'alcobarrier-connection', url })),
      ...Object.entries({ a: 'one', b: 'one', c: 'two' }).map(([id, connection]) => ({
        id,
        type: 'alcobarrier',
        connection,
      })),
    ]);
    await a.ask({ action: 'startTest' });
    await assert.rejects(c.ask({ action: 'startTest' }), { code: 'REJECTED' });
    await assert.rejects(b.ask({ action: 'simulate', payload: {} }), { code: 'BAD_INPUT' });
    await Promise.all([a, b, c].flatMap((node) => Array.from({ length: 15 }, () => node.ask())));
    assert.equal(opened, 3);
    await unload();
    await until(() => open.size === 0);
  });

  for (const cause of ['a deploy', 'a dropped connection']) {
    it(`stops a test that lost its card by ${cause}, once its time is up`, async () => {
      const server = http.createServer(simulatedModule({ blow: 'none' }));
      const nodes = [
        { id: 'module', type: 'alcobarrier-connection', url: `http://127.0.0.1:${await listenOn(server)}` },
        { id: 'gate', type: 'alcobarrier', connection: 'module', testTimeout: 1500 },
      ];
      let flow = await deploy(nodes);
      await flow.gate.ask({ action: 'startTest', card: 1 });
      if (cause === 'a deploy') flow = await flow.unload().then(() => deploy(nodes));
      else server.closeAllConnections();
      await until(() => flow.gate.data.length > 0);
      assert.deepEqual([flow.gate.data[0].card, flow.gate.data[0].payload.outcome], [undefined, 'incomplete']);
      await flow.gate.ask({ action: 'startTest', card: 2 });
    });
  }

  it('logs in with Basic, and takes the login nowhere else', async () => {
    const [logins, strays] = [new Set(), []];
    const other = await listenOn(http.createServer((request, response) => (strays.push(request), response.end('{}'))));
    const server = http.createServer((request, response) => {
      logins.add(request.headers.authorization);
      response.writeHead(302, { Location: `http://127.0.0.1:${other}/cmd` }).end();
    });
    const gate = await gateAt({ url: `http://127.0.0.1:${await listenOn(server)}` }, LOGIN);
    await assert.rejects(gate.ask(), { code: 'REJECTED', message: /redirects to/ });
    assert.deepEqual([[...logins], strays], [['Basic Z3VhcmQ60L/QsNGA0L7Qu9GMOjE='], []]);
  });

  it('ends what is pending with CLOSED', async () => {
    const server = http.createServer(() => undefined);
    const gate = await gateAt({ url: `http://127.0.0.1:${await listenOn(server)}` });
    for (const action of ['read', 'startTest', 'beep']) gate.node.receive({ action });
    await until(() => new Promise((resolve) => server.getConnections((_error, count) => resolve(count === 2))));
    await gate.unload();
    assert.deepEqual(
      gate.endings.map(({ error }) => error.code),
      ['CLOSED', 'CLOSED', 'CLOSED'],
    );
  });

  it('refuses a URL with a login, without showing it', async () => {
    const gate = await gateAt({ url: 'http://guard:secret@127.0.0.1' });
    await assert.rejects(gate.ask(), ({ code, message }) => code === 'BAD_INPUT' && !message.includes('secret'));
  });
});

describeWith(['openssl'], 'alcobarrier over HTTPS', () => {
  /** A module as the maker ships it: an ECDSA certificate for its own name, signed by the maker's CA. */
  async function secureModule(serverOptions = {}) {
    const cwd = tempDir();
    const openssl = (line) => execFileSync('openssl', line.split(' '), { cwd, stdio: 'pipe' });
    const issue = (name, more = '') =>
      openssl(
        `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=${name} -keyout ${name}.key -out ${name}.pem${more}`,
      );
    issue('maker');
    issue('ab1234567', ' -CA maker.pem -CAkey maker.key -addext subjectAltName=DNS:ab1234567');
    issue('guard', ' -CA maker.pem -CAkey maker.key');
    openssl('x509 -in maker.pem -outform DER -out maker.cer');
    const [key, cert, ca] = ['ab1234567.key', 'ab1234567.pem', 'maker.pem'].map((name) =>
      readFileSync(join(cwd, name)),
    );
    const port = await listenOn(https.createServer({ key, cert, ca, ...serverOptions }, simulatedModule()));
    const connect = (files, more = {}) => {
      const paths = Object.fromEntries(
        ['ca', 'cert', 'key'].map((field) => [field, files?.[field] ? join(cwd, files[field]) : '']),
      );
      const tls = { id: 'tls', type: 'tls-config', servername: 'ab1234567', ...paths, ...more };
      return gateAt({ url: `https://127.0.0.1:${port}`, tls: files && 'tls' }, {}, [tls]);
    };
    return Object.assign(connect, { openssl, port, read: (name) => readFileSync(join(cwd, name)) });
  }

  it('runs a test with the maker’s CA in DER, the module’s name and a client certificate', async () => {
    const connect = await secureModule({ requestCert: true });
    const gate = await connect({ ca: 'maker.cer', cert: 'guard.pem', key: 'guard.key' });
    await gate.ask({ action: 'startTest', card: 7 });
    const { card, payload } = await until(() => gate.data[0]);
    assert.deepEqual([card, payload.passed], [7, true]);
  });

  it('takes a client’s key in DER, as PKCS #8 or SEC 1', async () => {
    const connect = await secureModule({ requestCert: true });
    for (const command of ['pkcs8 -topk8 -nocrypt', 'ec']) {
      connect.openssl(`${command} -in guard.key -outform DER -out guard.der`);
      const gate = await connect({ ca: 'maker.cer', cert: 'guard.pem', key: 'guard.der' });
      assert.equal((await gate.ask()).payload.state, 'idle');
      await gate.unload();
    }
  });

  it('takes a PFX client certificate, and names DER and PEM for a CA that an upload has spoilt', async () => {
    const { openssl, port, read } = await secureModule({ requestCert: true });
    openssl('pkcs12 -export -in guard.pem -inkey guard.key -certfile maker.pem -passout pass:x -out guard.pfx');
    // What the tls-config of Node-RED 5 gives.
    const endpointWith = (options) => {
      const tls = { type: 'tls-config', valid: true, addTLSOptions: () => ({ servername: 'ab1234567', ...options }) };
      return readEndpoint({ nodes: { getNode: () => tls } }, { url: `https://127.0.0.1:${port}`, tls: 'tls' });
    };
    const client = new HttpClient(endpointWith({ pfx: read('guard.pfx'), passphrase: 'x' }));
    cleanUp(() => client.close());
    const { body } = await client.fetch(jsonRequest({ cmdType: 'getInf' }), new AbortController().signal);
    assert.match(body.toString(), /Analyzer/);
    assert.throws(() => endpointWith({ pfx: read('guard.pfx'), passphrase: 'y' }), { message: /passphrase/ });
    assert.throws(() => endpointWith({ ca: read('maker.cer').toString() }), { message: /PEM.*DER/ });
  });

  it('checks the certificate unless told not to, and names the cure', async () => {
    const connect = await secureModule();
    for (const [files, more, message] of [
      [undefined, {}, /maker’s CA/],
      [{}, {}, /maker’s CA/],
      [{ ca: 'maker.pem' }, { servername: '' }, /server name/],
    ]) {
      const gate = await connect(files, more);
      await assert.rejects(gate.ask(), { code: 'OFFLINE', message });
      await gate.unload();
    }
    assert.equal((await (await connect({}, { verifyservercert: false })).ask()).payload.state, 'idle');
  });

  it('suggests plain HTTP to one who tries HTTPS on it', async () => {
    const gate = await gateAt({ url: `https://127.0.0.1:${await listenOn(http.createServer(simulatedModule()))}` });
    await assert.rejects(gate.ask(), { code: 'OFFLINE', message: /plain HTTP/ });
  });
});
