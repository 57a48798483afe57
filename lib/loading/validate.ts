import Ajv, { type ErrorObject, type ValidateFunction } from 'ajv';
import { show } from '../base/input';
import { type Report, suggestion } from '../profile/faults';
import type { Schema } from '../profile/schema-parts';
import { profileSchema } from './schema';

const KINDS: Record<string, string> = {
  integer: 'a whole number',
  number: 'a number',
  string: 'text',
  boolean: 'true or false',
  object: 'a set of "name: value" fields',
  array: 'a list',
};
const MAX_REPORTED = 200;

/** Of more items only the first fault is sought, as a list of all their faults could fill the heap. */
const MAX_ITEMS_FOR_ALL_FAULTS = 100_000;

/** Every profile needs this one, so it is kept small. */
let untilFirstFault: ValidateFunction | undefined;
/** Made for the first faulty profile. It has no references, as Ajv copies its list of errors at each that fails. */
let forAllFaults: ValidateFunction | undefined;

function compile(schema: Schema, allErrors: boolean): ValidateFunction {
  const options = { verbose: true, allowUnionTypes: true, strictSchema: false, validateSchema: false, meta: false };
  return new Ajv({ ...options, allErrors, inlineRefs: false, code: { optimize: false } }).compile(schema);
}

/** The schema with a reference for each field. Otherwise a point's fields are compiled anew for each place they have. */
function withReferences(schema: Schema): Schema {
  const ids = new Map<unknown, number>();
  const refer = ([name, field]: [string, unknown]): [string, Schema] => {
    if (!ids.has(field)) ids.set(field, ids.size);
    return [name, { $ref: `#/definitions/${ids.get(field)}` }];
  };
  const replace = (key: string, value: object): object =>
    key === 'properties' ? Object.fromEntries(Object.entries(value).map(refer)) : value;
  const copy = (part: unknown): Schema => JSON.parse(JSON.stringify(part, replace)) as Schema;
  const root = copy(schema);
  const definitions: Record<number, Schema> = {};
  // Copying a field adds its own fields to those that are gone through.
  for (const [field, id] of ids) definitions[id] = copy(field);
  return { ...root, definitions };
}

function countItems(data: unknown): number {
  if (typeof data !== 'object' || data === null) return 1;
  let count = 1;
  for (const key in data) count += countItems((data as Record<string, unknown>)[key]);
  return count;
}

function errorsOf(validate: ValidateFunction, data: unknown): ErrorObject[] {
  const errors = validate(data) ? [] : (validate.errors ?? []);
  // Or they would keep the profile in memory.
  validate.errors = null;
  return errors;
}

/** Reports, in a profile author's words, where the data departs from the schema. */
export function checkAgainstSchema(data: unknown, report: Report): void {
  let errors = errorsOf((untilFirstFault ??= compile(withReferences(profileSchema), false)), data);
  if (errors.length > 0 && countItems(data) <= MAX_ITEMS_FOR_ALL_FAULTS) {
    errors = errorsOf((forAllFaults ??= compile(profileSchema, true)), data);
  }
  // These two only wrap the errors that say what is wrong.
  errors = errors.filter(({ keyword }) => keyword !== 'if' && keyword !== 'propertyNames');
  for (const error of errors.slice(0, MAX_REPORTED)) {
    const path = error.instancePath
      .split('/')
      .slice(1)
      .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
    const extra: unknown = error.params.additionalProperty ?? error.propertyName;
    report(typeof extra === 'string' ? [...path, extra] : path, inWords(error, path.at(-1) ?? 'The profile'));
  }
}

function inWords({ keyword, params, data, parentSchema, propertyName, message }: ErrorObject, field: string): string {
  const given = show(data);
  switch (keyword) {
    case 'additionalProperties': {
      const name = String(params.additionalProperty);
      const known = Object.keys(parentSchema?.properties as object);
      return `There is no field "${name}".${suggestion(name, known) || ` Use one of ${known.join(', ')}.`}`;
    }
    case 'required':
      return `${field} needs the field "${String(params.missingProperty)}". Add it.`;
    case 'enum': {
      const allowed = (params.allowedValues as unknown[]).map(String);
      return `${field} can't be ${given}.${suggestion(String(data), allowed)} Use one of ${allowed.join(', ')}.`;
    }
    case 'const':
      return `This release reads ${field} ${String(params.allowedValue)}, not ${given}. Correct it, or update Fieldline.`;
    case 'type': {
      const kinds = [params.type as string | string[]].flat().map((type) => KINDS[type]);
      return `${field} must be ${kinds.join(' or ')}, not ${given}.`;
    }
    case 'minimum':
    case 'maximum':
      return `${field} must be from ${String(parentSchema?.minimum)} to ${String(parentSchema?.maximum)}, not ${given}.`;
    case 'pattern':
      return propertyName === undefined
        ? `${field} can't be ${given}. Use letters, digits and hyphens.`
        : `The keys of ${field} must be numbers, not ${given}.`;
    default:
      return `${field} ${message ?? 'is wrong'}.`;
  }
}
