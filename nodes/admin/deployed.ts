// How a form's values stand to the flows that are running.
import type { Node, NodeAPI } from 'node-red';
import { isRecord } from '../../lib/base/input';
import type { Properties } from '../common/editor-api';
import { RouteRefusal } from './route';

const ENV_REFERENCE = /^\$(?:\{(\S+)\}|\((\S+)\))$/;

export function isEnvReference(value: unknown): value is string {
  return typeof value === 'string' && ENV_REFERENCE.test(value);
}

/** The properties that the node with this form's id and type was deployed with, as they were written. */
export function deployedProperties(RED: NodeAPI, form: Properties): Properties | undefined {
  let found: Properties | undefined;
  RED.nodes.eachNode((node) => {
    if (node.id === form.id && node.type === form.type) found = { ...node };
  });
  return found;
}

export function runningNode(RED: NodeAPI, form: Properties | undefined): Node | undefined {
  return (typeof form?.id === 'string' && RED.nodes.getNode(form.id)) || undefined;
}

/** Fills in each ${ENV} as deploying would. A flow's own variables are known only through a running node of it. */
export function withEnv(RED: NodeAPI, properties: Properties, context = runningNode(RED, properties)): Properties {
  const fill = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(fill);
    if (isRecord(value)) return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, fill(each)]));
    if (!isEnvReference(value)) return value;
    const found: unknown = RED.util.evaluateNodeProperty(value.slice(2, -1), 'env', context as Node, {});
    // Taken as empty, it would become the default, and another device would be read.
    if (found === '') throw new RouteRefusal('unknownVariable', value);
    return found;
  };
  return fill(properties) as Properties;
}
