import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { messageOf } from '../../../base/errors';
import { readAll } from '../http';
import { type Json, objectOf, tryJson, wordOf } from '../json';
import { CODE } from '../status';
import { fail, HttpError, SimulatedAlcobarrier } from './device';

const FILE_ROOM_BYTES = 32_768;
/** Files that can be uploaded but never read. */
const SECRET_FILE = /^\/(serverNames\.csv|users(_b)?\.csv|no\w+\.txt|.*\.(key|cer))$/;

export interface RunningSimulator {
  port: number;
  close(): Promise<void>;
}

/** Serves a simulated Alcobarrier over HTTP, on loopback and a free port unless told otherwise. */
export async function serveAlcobarrier(
  device = new SimulatedAlcobarrier(),
  port = 0,
  host = '127.0.0.1',
): Promise<RunningSimulator> {
  const server = createServer({ keepAliveTimeout: 0 }, moduleListener(device));
  await once(server.listen(port, host), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      device.close();
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}

/** The Ethernet module of a simulated device, for an HTTP or HTTPS server. */
export function moduleListener(device: SimulatedAlcobarrier): RequestListener {
  const files = new Map<string, Buffer>();
  const streams = new Set<ServerResponse>();

  const follow = (response: ServerResponse, listener: (change: Json) => void): void => {
    device.listeners.add(listener);
    streams.add(response);
    response.on('close', () => {
      device.listeners.delete(listener);
      streams.delete(response);
    });
  };

  const restartAfter = (response: ServerResponse): void => {
    response.setHeader('Connection', 'close');
    response.on('finish', () => streams.forEach((stream) => stream.destroy()));
  };

  const command = (body: Buffer, response: ServerResponse): void => {
    const given = tryJson(body.toString()) ?? fail(400, 'Syntax error');
    const answer = device.obey(given);
    response.setHeader('Content-Type', 'application/json');
    if (answer.EthParamChange) restartAfter(response);
    if (answer.startTest !== 'Ok' || wordOf(given.WaitResult) !== 'on')
      return void response.end(JSON.stringify(answer));
    response.write(`{"startTest":"Ok","Result":[${JSON.stringify(device.status.AnalyzerStat)}`);
    follow(response, ({ AnalyzerStat }) => {
      if (!AnalyzerStat || response.writableEnded) return;
      response.write(`,${JSON.stringify(AnalyzerStat)}`);
      if (objectOf(AnalyzerStat)?.Code !== CODE.testing) response.end(']}');
    });
  };

  /** The maker does not publish the form of a settings file, so the simulator's holds JSON. */
  const settingsFile = (method: string, body: Buffer, response: ServerResponse): string => {
    if (method === 'GET') return JSON.stringify(device.settings, null, 2);
    if (method !== 'POST') fail(501, 'Method not allowed');
    const given = tryJson(body.toString()) ?? fail(400, 'Bad settings file');
    if (device.obey({ ...given, cmdType: 'setConf' }).EthParamChange) restartAfter(response);
    return '';
  };

  const file = (method: string, path: string, body: Buffer, response: ServerResponse): Buffer | string => {
    if (method === 'GET' && SECRET_FILE.test(path)) fail(501, 'Method not allowed');
    if (method !== 'POST' && !files.has(path)) fail(404, 'Not found');
    if (method === 'HEAD') response.setHeader('Content-Length', files.get(path)?.length ?? 0);
    if (method === 'GET' || method === 'HEAD') return files.get(path) ?? '';
    const used = [...files].reduce((sum, [name, { length }]) => sum + (name === path ? 0 : name.length + length), 0);
    if (used + body.length > FILE_ROOM_BYTES) fail(422, 'No room for the file');
    if (method === 'POST') files.set(path, body);
    else files.delete(path);
    restartAfter(response);
    return '';
  };

  const serve = async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    const { method = '', url: path = '' } = request;
    if (method === 'POST' && request.headers['content-length'] === undefined) fail(411, 'Length required');
    const body = await readAll(request);
    const only = (allowed: string): void => void (method === allowed || fail(501, 'Method not allowed'));
    if (path === '/cmd') {
      only('POST');
      command(body, response);
    } else if (path === '/stat') {
      only('GET');
      response.setHeader('Content-Type', 'text/event-stream');
      response.write(`event: initialState\ndata: ${JSON.stringify(device.status)}\n\n`);
      follow(response, (change) => response.write(`data: ${JSON.stringify(change)}\n\n`));
    } else if (path === '/bin' || path === '/bin64' || path === '/errlog.txt') {
      only(path === '/errlog.txt' ? 'GET' : 'POST');
      // The UART protocols are not published either, so a binary command comes back as it is.
      response.end(body);
    } else if (/\.[acde]cf$/.test(path) && path !== '/protected.acf') {
      response.end(settingsFile(method, body, response));
    } else {
      response.end(file(method, path, body, response));
    }
  };

  return (request, response) =>
    void serve(request, response).catch((error: unknown) => {
      response.writeHead(error instanceof HttpError ? error.status : 400, { Connection: 'close' });
      response.end(JSON.stringify({ Error: messageOf(error) }));
    });
}
