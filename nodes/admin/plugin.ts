// The editor's routes. They belong to no one node, so Node-RED loads them as a plugin.
import type { NodeAPI } from 'node-red';
import { addLayoutRoutes } from './layout-routes';
import { addLineRoutes } from './line-routes';
import { addMapRoutes } from './map-routes';
import { addProfileRoutes } from './profile-routes';

export = function register(RED: NodeAPI): void {
  addLayoutRoutes(RED);
  addLineRoutes(RED);
  addMapRoutes(RED);
  addProfileRoutes(RED);
};
