// Real Mosquitto brokers on loopback, and an uplink that can be cut.
import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { connect } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './node-red';
import { start, tempDir } from './programs';
import { cleanUp, until } from './scope';
import { freePort, listen } from './wire';

const mqtt = createRequire(require.resolve('@node-red/nodes'))('mqtt');
const env = { PATH: `${process.env.PATH}:/usr/sbin` };
const PASSWORD = 'CHANGE-ME';
export const COLLECTOR = { username: 'collector', password: PASSWORD };

/** Runs a configuration as Debian does, below a main file that says where the broker saves. */
async function runBroker(port: number, config: string) {
  const folder = tempDir();
  const file = join(folder, 'mosquitto.conf');
  writeFileSync(file, `user ${userInfo().username}\npersistence_location ${folder}/\n${config}`);
  let running;
  const broker = {
    port,
    saved: join(folder, 'mosquitto.db'),

    async start() {
      running = start('mosquitto', ['-c', file], { env });
      await until(() => running.output().includes(' running') || running.child.exitCode !== null);
      if (running.child.exitCode !== null) throw new Error(running.output());
    },
    async stop(signal = 'SIGTERM') {
      running.child.kill(signal);
      await once(running.child, 'exit');
    },
  };
  await broker.start();
  return broker;
}

export async function plainBroker() {
  const port = await freePort();
  return runBroker(port, `listener ${port} 127.0.0.1\nallow_anonymous true\n`);
}

/** `stall` keeps the sockets open and holds their bytes back, as a radio link does. `cut` closes them. */
async function uplinkTo(port: number) {
  let isCut = false;
  const ends = new Set<ReturnType<typeof connect>>();
  const relay = await listen((near) => {
    if (isCut) return void near.destroy();
    const far = connect({ port, host: '127.0.0.1', noDelay: true }).on('error', () => undefined);
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      ends.add(from);
      from.on('data', (chunk) => to.write(chunk));
      from.on('close', () => ends.delete(from) && to.destroy());
    }
  });
  return {
    port: relay.port,
    stall: () => ends.forEach((end) => end.pause()),
    cut() {
      isCut = true;
      ends.forEach((end) => end.destroy());
    },
    mend() {
      isCut = false;
      ends.forEach((end) => end.resume());
    },
  };
}

/** The shipped configurations, with other ports and paths, and shorter waits. */
export async function bridgedBrokers() {
  const folder = tempDir();
  // Debian 12's broker can hang when a bridge's TLS handshake is cut off, so the manual has it bridge without TLS.
  const hangsWithTls = String(spawnSync('mosquitto', ['-h'], { env }).stdout).includes('version 2.0.11');
  const shipped = (name) =>
    readFileSync(join(ROOT, 'docs', 'mosquitto', name), 'utf8')
      .replace(/^(bridge_cafile|certfile|keyfile) .*/gm, (line) => (hangsWithTls ? '' : line))
      .replace(/^(\w+) \/etc\/mosquitto\/(\w+\/)?/gm, `$1 ${folder}/`)
      .replace(/^autosave_interval .*/m, 'autosave_interval 1')
      .replace(/^restart_timeout .*/m, 'restart_timeout 1 1');
  const run = (line) => execFileSync(line.split(' ')[0], line.split(' ').slice(1), { cwd: folder, stdio: 'pipe' });
  run(
    'openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout centre.key -out centre.crt ' +
      '-subj /CN=127.0.0.1 -addext subjectAltName=IP:127.0.0.1',
  );
  run(`mosquitto_passwd -c -b passwords collector ${PASSWORD}`);
  run(`mosquitto_passwd -b passwords site1 ${PASSWORD}`);
  writeFileSync(join(folder, 'centre.acl'), shipped('centre.acl'));

  const [centrePort, tlsPort] = [await freePort(), await freePort()];
  const centre = await runBroker(
    centrePort,
    shipped('centre.conf')
      .replace('listener 1883 ', `listener ${centrePort} `)
      .replace('listener 8883\n', `listener ${tlsPort} 127.0.0.1\n`),
  );
  const uplink = await uplinkTo(tlsPort);
  const sitePort = await freePort();
  const site = await runBroker(
    sitePort,
    shipped('site.conf')
      .replace('listener 1883 ', `listener ${sitePort} `)
      .replace(/^address .*/m, `address 127.0.0.1:${uplink.port}`),
  );
  return { centre, site, uplink };
}

/** A client until the test ends. `heard` lists what came on `topic`, and `last` has each topic's latest text. */
export async function mqttClient(port: number, topic: string, account = {}) {
  const client = await mqtt.connectAsync(`mqtt://127.0.0.1:${port}`, { reconnectPeriod: 100, ...account });
  cleanUp(() => client.endAsync(true));
  const [heard, last] = [[], {}];
  client.on('error', () => undefined);
  client.on('message', (topic, payload) => heard.push({ topic, text: (last[topic] = String(payload)) }));
  await client.subscribeAsync(topic, { qos: 1 });
  const publish = (to, payload, options = {}) =>
    client.publishAsync(to, typeof payload === 'string' ? payload : JSON.stringify(payload), { qos: 1, ...options });
  return { heard, last, publish };
}
