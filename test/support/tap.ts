// Looking into a flow that runs in a whole Node-RED.

/** The flow, with what leaves this output of a node written to the log. */
export function withTap(flow, id: string, output = 0) {
  const tap = `${id}-tap${output}`;
  const source = flow.find((node) => node.id === id);
  const wires = source.wires.map((targets, index) => (index === output ? [...targets, tap] : targets));
  const func = `node.log('${tap} ' + JSON.stringify(msg));`;
  return [
    ...flow.map((node) => (node === source ? { ...node, wires } : node)),
    { id: tap, type: 'function', z: source.z, func, x: 0, y: 0, wires: [] },
  ];
}

/** Gives a function that lists what has left that output so far. It parses each line of the log once. */
export function tapOf(log: () => string, id: string, output = 0) {
  const pattern = new RegExp(`${id}-tap${output} (.*)\n`, 'g');
  const messages = [];
  let offset = 0;
  return () => {
    const text = log().slice(offset, log().lastIndexOf('\n') + 1);
    offset += text.length;
    for (const [, json] of text.matchAll(pattern)) messages.push(JSON.parse(json));
    return [...messages];
  };
}

/** The flow, with other properties for some nodes. `env` sets a tab's variables by name. */
export function edited(flow, changes) {
  return flow.map((node) => {
    const { env, ...properties } = changes[node.id] ?? {};
    const variables = env && { env: node.env.map((each) => ({ ...each, value: env[each.name] ?? each.value })) };
    return { ...node, ...properties, ...variables };
  });
}

/** Presses an Inject node's button. With `msg`, it sends that instead of its own message. */
export async function inject(url: string, id: string, msg?: object) {
  const props = Object.entries(msg ?? {}).map(([p, value]) => ({ p, v: JSON.stringify(value), vt: 'json' }));
  const body = JSON.stringify(msg ? { __user_inject_props__: props } : {});
  const headers = { 'content-type': 'application/json' };
  const { status } = await fetch(`${url}/inject/${id}`, { method: 'POST', headers, body });
  if (status !== 200) throw new Error(`${id} answered ${status}`);
}
