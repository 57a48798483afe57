// Building blocks of the profile's JSON Schema.
export type Schema = Record<string, unknown>;

/** Wherever a number, a flag or a choice may stand, so may an expression over the settings. */
function orExpression(schema: Schema, description?: string, pattern = '^='): Schema {
  return { description, if: { type: 'string', pattern }, else: schema };
}

export const integer = (minimum: number, maximum: number, description?: string): Schema =>
  orExpression({ type: 'integer', minimum, maximum }, description);
export const address = (maximum: number, description?: string): Schema =>
  orExpression({ type: 'integer', minimum: 0, maximum }, description, '^(=|0x[0-9a-fA-F]+$|[0-9]+$)');
export const number = (description?: string): Schema => orExpression({ type: 'number' }, description);
export const flag = (description?: string): Schema => orExpression({ type: 'boolean' }, description);
export const choice = (values: readonly unknown[], description?: string): Schema =>
  orExpression({ enum: values }, description);
export const text = (description?: string): Schema => ({ description, type: 'string', minLength: 1, maxLength: 1000 });
export const list = (items: Schema, description?: string): Schema => ({ description, type: 'array', items });
export const object = (properties: Record<string, Schema>, required?: string[], description?: string): Schema => ({
  description,
  type: 'object',
  properties,
  required,
  additionalProperties: false,
});
export const dictionary = (values: Schema, description?: string): Schema => ({
  description,
  type: 'object',
  additionalProperties: values,
});
export const objectOr = (other: Schema, schema: Schema, description?: string): Schema => ({
  description,
  if: { type: 'object' },
  then: schema,
  else: other,
});

/** A table whose keys are raw values or bit numbers. */
export const byNumber = (values: Schema, description?: string): Schema => ({
  ...dictionary(values, description),
  propertyNames: { pattern: '^(-?[0-9]+(\\.[0-9]+)?(e[+-]?[0-9]+)?|0x[0-9a-fA-F]+)$' },
});

export const scalar: Schema = { type: ['string', 'number', 'boolean'] };
export const title = objectOr(text(), object({ en: text(), ru: text() }, ['en']), 'Text, or {en, ru}.');

export const repeatFields = {
  when: {
    description: 'An expression over the settings and n; left out when it is false.',
    type: ['string', 'boolean'],
  },
  repeat: object(
    {
      count: integer(0, 20_000, 'How many copies.'),
      step: integer(-65_535, 65_535, 'What each copy adds to the address; 1 unless given.'),
      from: integer(0, 65_535, 'The first n; 1 unless given.'),
    },
    ['count'],
    'Makes numbered copies. $n in any text, and n in an expression, is the number.',
  ),
};

const statusRule = object(
  {
    point: text('The point that holds the status.'),
    codes: byNumber(text(), 'Qualities by the status value.'),
    bits: byNumber(text(), 'Qualities by the number of a set bit; the lowest wins.'),
    otherwise: text('The quality for any other value but 0: deviceError, or good where bits are listed.'),
    keep: flag('The quality is only a warning, and the value is kept.'),
    optional: flag('While the status can not be read, the rule does not count.'),
  },
  ['point'],
);

/** The fields that a point has in every protocol. */
const pointFields = {
  title,
  unit: { description: 'A plain symbol, such as °C.', type: 'string', maxLength: 100 },
  unitFrom: text('The point whose value is the unit.'),
  scale: number('The value is raw × scale + offset.'),
  offset: number(),
  decimals: integer(0, 15, 'Rounds the value.'),
  formula: text('Computes the value from other points, the settings and this point’s own `raw`.'),
  enum: byNumber(scalar, 'Values by raw code.'),
  otherCodes: flag('A code that enum does not list may be written too, as a number.'),
  flags: byNumber(text(), 'Names by bit number. The value is the list of those that are set.'),
  invalid: byNumber(text(), 'Qualities by the raw values that mean "no reading".'),
  status: { description: 'Takes the quality from other points.', ...objectOr(list(statusRule), statusRule) },
  poll: choice([true, false, 'once'], 'false: only on request. once: read once for each connection.'),
  interval: integer(1, 2 ** 31 - 1, 'Polled no more often than this, in milliseconds.'),
  hidden: flag('Serves other points, and is not offered to users.'),
  writable: flag(),
  writeOnly: flag('A setting that the device takes and never gives back.'),
  min: number('The lowest value that may be written.'),
  max: number('The highest value that may be written.'),
  confirm: flag('A write needs msg.confirm.'),
  role: choice(
    ['line', 'calibration', 'control', 'command', 'password'],
    'What a writable point is, if not a plain setting.',
  ),
  arms: object(
    {
      points: list(text(), 'The settings that it puts into effect. A name may end in * for all its numbered copies.'),
      off: { ...scalar, description: 'The value at which they have no effect.' },
      whileOff: list(text(), 'The settings that are in effect instead.'),
      offFor: list(text(), 'Those of its points that, changing along with another, have it switched off meanwhile.'),
    },
    ['points'],
    'For a setting that switches a relay or a controller on: a restore writes it after what it depends on.',
  ),
  setByHand: flag('A setting that can only be read. A backup records it, and a restore lists it if it differs.'),
  source: text('For a server: the only value that the point takes, as <topic>/<point>.'),
  qualityOf: text('For a server: the point serves 0 while that one is trusted, else 1.'),
  serve: {
    type: ['string', 'number', 'boolean'],
    description: 'For a server: a constant, such as a model code, that the point has while the flow gives it no value.',
  },
  simulate: objectOr(
    { type: ['string', 'number', 'boolean', 'array'] },
    object({ min: number(), max: number(), perSecond: number() }, ['min']),
    'What a simulator shows: a constant, a wave from min to max, or a counter from min.',
  ),
  ...repeatFields,
};

/** A protocol's section: its own fields, and points that have the common fields and that protocol's. */
export function section(fields: Record<string, Schema>, ownPointFields: Record<string, Schema>): Schema {
  const all = { ...pointFields, ...ownPointFields };
  const points = dictionary(object(all), 'Points by name.');
  const groups = list(object({ ...all, points }, ['points']), 'Points that share fields, given once beside them.');
  return object({ ...fields, points, groups });
}
