// Devices' own answers and archives have parsers of their own, which must meet nonsense with a clear error.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { builtinProfile, MODELS } from '../../lib/devices/catalogue';
import { FieldError } from '../../lib/base/errors';
import { FRAMING_BY_NAME } from '../../lib/protocols/modbus/frames/framings';
import { parseExpression } from '../../lib/profile/expression';
import { modbusRig } from '../support/modbus';
import { fakeClock } from '../support/wire';

const READING_ACTIONS = ['identify', 'readClock', 'readArchive', 'readComments', 'readProgram', 'backup'];
/** After this many the device falls silent, as a download of nonsense might never end. */
const MAX_ANSWERS = 40;

describe('nonsense in answers whose checksums are right', () => {
  for (const model of MODELS.filter((each) => builtinProfile(each).modbus)) {
    it(`gives ${model} only values that survive JSON, or errors with a code`, async () => {
      const clock = fakeClock();
      const damage = fc.infiniteStream(
        fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 1, 0x7f, 0x80, 0xfc, 0xff)), { maxLength: 4 }),
      );
      const property = fc.asyncProperty(damage, async (changes) => {
        const rig = modbusRig(model, { clock, retries: 0, password: '00112345' });
        const framing = FRAMING_BY_NAME[rig.device.options.framing];
        let answers = 0;
        rig.tamper = (_, answer) => {
          if (!answer || answers++ > MAX_ANSWERS) return undefined;
          const { pdu, ...frame } = framing.decode(Buffer.from(answer));
          for (const [at, byte] of changes.next().value) if (pdu.length > 1) pdu[1 + (at % (pdu.length - 1))] = byte;
          return framing.encode({ ...frame, pdu });
        };
        for (const name of ['read', ...READING_ACTIONS.filter((each) => rig.actions[each])]) {
          answers = 0;
          await (name === 'read' ? rig.read() : rig.act(name, {})).then(
            (result) => assert.deepEqual(JSON.parse(JSON.stringify(result)), result, name),
            (error) => assert.ok(error instanceof FieldError, `${name}: ${error.stack}`),
          );
        }
      });
      await fc.assert(property, { seed: 11, numRuns: 8 });
    });
  }
});

describe('an expression', () => {
  it('is refused in words or gives a plain value, whatever its text', () => {
    const token = fc.constantFrom(
      ...'a 1 0x1F . ( ) [ ] , ? : + - ** >> ! == && "x" min this constructor ` => ;'.split(' '),
    );
    const property = fc.property(fc.array(token, { maxLength: 8 }), (tokens) => {
      let expression;
      try {
        expression = parseExpression(tokens.join(' '));
      } catch (error) {
        return assert.match(error.message, /^The expression .* can't be read/);
      }
      assert.match(typeof expression.evaluate(() => 2), /number|string|boolean/);
    });
    fc.assert(property, { seed: 5, numRuns: 2000 });
  });
});
