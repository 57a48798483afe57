import { PARITIES } from '../line/streams/serial-settings';
import { DEVICE_KINDS } from '../profile/format';
import {
  choice,
  dictionary,
  integer,
  list,
  object,
  objectOr,
  scalar,
  type Schema,
  text,
  title,
} from '../profile/schema-parts';
import { definitionOf, PROTOCOLS } from './protocols';

const setting = object(
  {
    title,
    type: { enum: ['integer', 'number', 'boolean', 'choice', 'text'] },
    default: scalar,
    min: { type: 'number' },
    max: { type: 'number' },
    unit: text(),
    options: list(objectOr(scalar, object({ value: scalar, title }, ['value', 'title']))),
    assumed: { description: 'The maker’s manual leaves this open.', type: 'boolean' },
  },
  ['type', 'default'],
);

const laidOut = object(
  {
    next: dictionary({ type: 'integer', minimum: 0 }, 'By table, the first address that no point has ever had.'),
    devices: dictionary(object({ topic: text(), points: list(text()) }, ['topic', 'points'])),
  },
  ['next', 'devices'],
);

export const profileSchema: Schema = {
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'Fieldline device profile',
  ...object(
    {
      $schema: text(),
      format: { description: 'The version of this format.', const: 1 },
      id: { type: 'string', pattern: '^[\\p{L}\\p{N}][\\p{L}\\p{N}._-]*$', maxLength: 100 },
      title,
      maker: title,
      kind: { description: 'What the device is.', enum: DEVICE_KINDS },
      driver: text('The built-in device whose procedures and actions this profile uses.'),
      line: object(
        {
          baudRate: integer(50, 12_000_000),
          dataBits: choice([5, 6, 7, 8]),
          parity: choice(PARITIES),
          stopBits: choice([1, 1.5, 2]),
        },
        undefined,
        'The device’s factory line settings.',
      ),
      timeZone: text('The zone of the device’s clock: local, UTC or an IANA name.'),
      settings: dictionary(setting, 'What the user sets for each installation.'),
      laidOut: dictionary(laidOut, 'By section, what the editor has put into a server’s layout. A deploy ignores it.'),
      definitions: { description: 'A place for YAML anchors; otherwise ignored.' },
      ...Object.fromEntries(PROTOCOLS.map((name) => [name, definitionOf(name).schema])),
    },
    ['format', 'id'],
  ),
};
