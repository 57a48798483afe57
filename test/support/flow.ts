// Flows in Node-RED's runtime, through its test helper.
import { existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { cleanUp, until } from './scope';

// Another installation can be named, to run the node tests on another version of Node-RED.
const load = createRequire(join(process.env.FIELDLINE_RED_DIR ?? __dirname, 'index.js'));
export const helper = load('node-red-node-test-helper');
helper.init(load.resolve('node-red'));

const NODES = join(__dirname, '..', '..', 'nodes');
const own = createRequire(__filename);
const TLS = load('@node-red/nodes/core/network/05-tls.js');
// Node-RED takes a node without a position for a config node.
const place = { z: 'tab', x: 0, y: 0 };
const CONFIG_TYPES = /-connection$|-listener$|-profile$|-config$/;

function modulesFor(flow) {
  const types = readdirSync(NODES).filter((type) => flow.some((node) => node.type === type));
  return types
    .map((type) => join(NODES, type, `${type}.ts`))
    .filter(existsSync)
    .map((path) => own(path));
}

/**
 * Deploys nodes until the test ends, each device node wired to collectors. Gives a handle for each by its id:
 * `data`, `replies`, `events`, `errors`, `statuses`, and `ask(msg)`, which gives the answer or throws the error.
 */
export async function deploy(nodes, credentials = {}) {
  const devices = nodes.filter(({ type }) => !CONFIG_TYPES.test(type));
  const flow = [
    { id: 'tab', type: 'tab' },
    { id: 'catcher', type: 'catch', ...place, wires: [['caught']] },
    { id: 'caught', type: 'helper', ...place },
    ...nodes.filter(({ type }) => CONFIG_TYPES.test(type)),
    ...devices.flatMap((node) => [
      { ...node, ...place, wires: [0, 1, 2].map((port) => [`${node.id}-${port}`]) },
      ...[0, 1, 2].map((port) => ({ id: `${node.id}-${port}`, type: 'helper', ...place })),
    ]),
  ];
  let unloaded;
  const unload = () => (unloaded ??= helper.unload());
  cleanUp(unload);
  await helper.load([TLS, ...modulesFor(nodes)], flow, credentials);
  return { ...Object.fromEntries(devices.map(({ id }) => [id, handleOf(id)])), unload };
}

function handleOf(id) {
  const node = helper.getNode(id);
  const errors = [];
  helper.getNode('caught').on('input', (msg) => msg.error.source.id === id && errors.push(msg));
  const [data, replies, events] = [0, 1, 2].map((port) => {
    const messages = [];
    helper.getNode(`${id}-${port}`).on('input', (msg) => messages.push(msg));
    return messages;
  });
  /** How each input ended, in order. */
  const endings = [];
  const complete = node._complete;
  node._complete = (msg, error) => {
    endings.push({ msg, error });
    complete.call(node, msg, error);
  };
  const callsOf = (spy) =>
    spy
      .getCalls()
      .filter((call) => call.thisValue === node)
      .map((call) => call.args[0]);
  const { status, warn, error } = node;
  let asked = 0;
  return {
    node,
    data,
    replies,
    events,
    errors,
    endings,
    statuses: () => callsOf(status),
    logged: () => [...callsOf(warn), ...callsOf(error)],
    async ask(msg = {}) {
      const _msgid = `${id}-ask-${++asked}`;
      node.receive({ ...msg, _msgid });
      const { error } = await until(() => endings.find((ending) => ending.msg._msgid === _msgid));
      if (error) throw error;
      return until(() => [...data, ...replies].findLast((answer) => answer._msgid === _msgid));
    },
  };
}
