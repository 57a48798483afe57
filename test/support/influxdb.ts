// A real InfluxDB on loopback, which asks for a password and reports to nobody.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { start, stop, tempDir } from './programs';
import { pause, until } from './scope';
import { freePort } from './wire';

export const ACCOUNT = { user: 'writer', password: 'a-secret-word' };

export async function influxDb() {
  const [folder, port, backupPort] = [tempDir(), await freePort(), await freePort()];
  const config = join(folder, 'influxdb.conf');
  // Debian's build and the maker's name the reporting switch differently.
  writeFileSync(
    config,
    `reporting-enabled = false
    reporting-disabled = true
    bind-address = "127.0.0.1:${backupPort}"
    [meta]
    dir = "${folder}/meta"
    [data]
    dir = "${folder}/data"
    wal-dir = "${folder}/wal"
    [monitor]
    store-enabled = false
    [http]
    bind-address = "127.0.0.1:${port}"
    auth-enabled = true
    log-enabled = false`,
  );
  const url = `http://127.0.0.1:${port}`;
  const headers = { authorization: `Basic ${btoa(`${ACCOUNT.user}:${ACCOUNT.password}`)}` };
  const post = (path, body) => fetch(url + path, { method: 'POST', headers, body });
  let running;
  const database = {
    port,
    async start() {
      running = start('influxd', ['-config', config]);
      await until(() => fetch(`${url}/ping`).catch(() => pause(20)));
    },
    stop: () => stop(running.child),
    /** Each row as an object, without the columns that it lacks. */
    async query(q: string) {
      const { results } = await (await post('/query?db=fieldline&epoch=ms', new URLSearchParams({ q }))).json();
      return (results[0].series ?? []).flatMap(({ columns, values, tags }) =>
        values.map((row) => ({
          ...tags,
          ...Object.fromEntries(row.map((cell, index) => [columns[index], cell]).filter(([, cell]) => cell !== null)),
        })),
      );
    },
  };
  await database.start();
  const q = `CREATE USER ${ACCOUNT.user} WITH PASSWORD '${ACCOUNT.password}' WITH ALL PRIVILEGES`;
  await fetch(`${url}/query`, { method: 'POST', body: new URLSearchParams({ q }) });
  return database;
}
