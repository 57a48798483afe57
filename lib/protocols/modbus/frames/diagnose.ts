// Names what a device really sent, when it is an answer in all but one respect.
import { standardRule } from './answer-rule';
import { answers, type Awaited, type Frame, type Framing } from './framing';
import { transactionIdIn } from './mbap';

/** The cause and the cure, if one known quirk explains why `received` holds no answer to the request. */
export function diagnose(received: Buffer, request: Buffer, awaited: Awaited, framing: Framing): string | undefined {
  const answerWith = (changes: Partial<Awaited>, otherFraming = framing): Frame | undefined => {
    const tried = { ...awaited, ...changes };
    const found = otherFraming.findAnswer(received, tried, 'final');
    return found?.kind === 'answer' && answers(tried, found.value.pdu) ? found.value : undefined;
  };

  const unit = answerWith({ unitId: undefined })?.unitId;
  if (unit !== undefined && unit !== awaited.unitId) {
    const cure = `If this device always answers so, add "answersAsUnit: ${unit}" to its profile’s modbus section.`;
    return `A sound answer came from unit ${unit}. Check the unit id, and that no other master is on the line. ${cure}`;
  }
  const tag = framing.tagged ? transactionIdIn(received, awaited) : undefined;
  if (tag !== undefined && answerWith({ transactionId: tag })) {
    const cure = `If it always does, add "fixedTransactionId: ${tag}" to its profile’s modbus section.`;
    const late = tag === 0 ? '' : ' If that is a late answer to an earlier request, raise the timeout.';
    return `It answered with the transaction number ${tag}, not ${awaited.transactionId}.${late} ${cure}`;
  }
  const other = framing.withOtherCrcOrder?.();
  if (other && answerWith({}, other.framing)) {
    return other.isStandard
      ? 'Its CRC has the standard byte order. Remove swappedCrc from its profile.'
      : 'The two bytes of its CRC are swapped. Add "swappedCrc: answers" to its profile’s modbus section.';
  }
  if (awaited.functionCode > 4) return undefined;
  if (answerWith({ rule: standardRule(request, true) })) {
    return 'Its byte count takes two bytes. Add "wideReadCount: true" to its profile’s modbus section.';
  }
  return (
    answerWith({ rule: standardRule(request) }) &&
    'Its byte count takes one byte. Remove wideReadCount from its profile.'
  );
}
