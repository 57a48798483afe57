// Imports point down this list, never sideways between protocols or nodes, and never in a circle, not even for a type.
const LAYERS = [
  'nodes/admin/',
  'nodes/(?!admin/|common/)',
  'nodes/common/',
  'lib/cli/',
  'lib/devices/',
  'lib/loading/',
  'lib/protocols/',
  'lib/breathalysers/',
  'lib/operations/',
  'lib/profile/',
  'lib/line/',
  'lib/base/',
];

/** Each folder in `parent` keeps out of the others, but for the `shared` ones. */
const apart = (name, parent, shared = []) => ({
  name,
  from: { path: `^${parent}([^/]+)/`, pathNot: `^${parent}admin/` },
  to: { path: `^${parent}[^/]+/`, pathNot: ['$1', ...shared].map((folder) => `^${parent}${folder}/`) },
});

const rules = [
  { name: 'no-circle', from: {}, to: { circular: true } },
  { name: 'outside-the-layers', from: {}, to: { path: '^lib/', pathNot: LAYERS.map((layer) => `^${layer}`) } },
  ...LAYERS.slice(1).map((layer, index) => ({
    name: 'imports-point-down',
    from: { path: `^${layer}` },
    to: { path: LAYERS.slice(0, index + 1).map((above) => `^${above}`) },
  })),
  apart('protocols-stay-apart', 'lib/protocols/'),
  apart('breathalysers-stay-apart', 'lib/breathalysers/'),
  apart('nodes-stay-apart', 'nodes/', ['common']),
];

export default {
  forbidden: rules.map((rule) => ({ ...rule, severity: 'error' })),
  options: { tsPreCompilationDeps: true, includeOnly: '^(lib|nodes)/' },
};
