// The demo's clients dial its own servers. If another program had such a port, they would talk to that program.
import { once } from 'node:events';
import { createServer } from 'node:net';

/** Opens the port and closes it again. Gives its number, or undefined if it can't be opened. */
async function tryPort(port) {
  const server = createServer((socket) => socket.destroy());
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
    return server.address().port;
  } catch {
    return undefined;
  } finally {
    await new Promise((resolve) => server.close(resolve));
  }
}

/** Of the ports that the flow both serves and dials, those that can't be opened. */
export async function takenPorts(text) {
  const flow = JSON.parse(text);
  const portsOf = (type) =>
    flow
      .filter((node) => node.type === type && node.transport === 'tcp' && !node.d)
      .filter(({ host }) => type === 'field-listener' || host === '127.0.0.1')
      .map(({ port }) => Number(port));
  const dialled = portsOf('field-connection');
  const taken = [];
  for (const port of portsOf('field-listener')) {
    if (port && dialled.includes(port) && !(await tryPort(port))) taken.push(port);
  }
  return taken;
}

/** The flow's text with a free port for each taken one, in its notes too. */
export async function onFreePorts(text, tell) {
  for (const port of await takenPorts(text)) {
    const free = await tryPort(0);
    tell(`Port ${port} is taken, so the demo uses ${free} in its place.`);
    text = text.replaceAll(new RegExp(`\\b${port}\\b`, 'g'), free);
  }
  return text;
}
