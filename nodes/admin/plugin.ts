// The editor's routes. They belong to no one node, so Node-RED loads them as a plugin.
import type { NodeAPI } from 'node-red';
import { addRoute } from './route';

// Each is loaded at its first request, as a Node-RED that only polls needs none of them.
const load = {
  profiles: () => require('./profile-routes') as typeof import('./profile-routes'),
  maps: () => require('./map-routes') as typeof import('./map-routes'),
  lines: () => require('./line-routes') as typeof import('./line-routes'),
  layouts: () => require('./layout-routes') as typeof import('./layout-routes'),
};

export = function register(RED: NodeAPI): void {
  addRoute(RED, 'get', 'models', 'flows.read', () => load.profiles().models());
  addRoute(RED, 'post', 'model-text', 'flows.read', (call) => load.profiles().modelText(call));
  addRoute(RED, 'post', 'profile', 'flows.read', (call) => load.profiles().profile(call));
  addRoute(RED, 'post', 'device', 'flows.read', (call) => load.profiles().device(call));
  addRoute(RED, 'post', 'register-map', 'flows.read', (call) => load.maps().registerMap(call));
  addRoute(RED, 'get', 'serial-ports', 'flows.read', () => load.lines().serialPorts());

  // These reach a line or fill in environment variables, which is only for those who may deploy.
  addRoute(RED, 'post', 'read', 'flows.write', (call) => load.lines().read(call));
  addRoute(RED, 'post', 'byte-orders', 'flows.write', (call) => load.lines().byteOrders(call));
  addRoute(RED, 'post', 'live-values', 'flows.write', (call) => load.lines().liveValues(call));
  addRoute(RED, 'post', 'scan', 'flows.write', (call) => load.lines().scan(call));
  addRoute(RED, 'post', 'layout', 'flows.write', (call) => load.layouts().layout(call));
  addRoute(RED, 'post', 'signal-list', 'flows.write', (call) => load.layouts().signalListFile(call));
};
