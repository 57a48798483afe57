// Works out from a station's ASDUs which field sizes it has, where they are not the node's.
import { FieldError } from '../../../base/errors';
import { decodeAsdu, type Sizes } from '../asdu/asdu';

type AsduSizes = Omit<Sizes, 'linkAddressSize'>;

export const ALL_SIZES: AsduSizes[] = [2, 1].flatMap((causeSize) =>
  [2, 1].flatMap((commonAddressSize) =>
    [3, 2, 1].map((objectAddressSize) => ({ causeSize, commonAddressSize, objectAddressSize })),
  ),
);

export class WrongSizes extends FieldError {
  /** `choices` are node properties, which the editor offers. */
  constructor(readonly choices: AsduSizes[]) {
    const words = choices.map((sizes) => Object.entries(sizes).map((entry) => entry.join(' ')));
    const cure = words.map((parts) => parts.join(', ')).join('; or ');
    super('BAD_FRAME', `The station’s ASDUs do not fit the field sizes. They would fit ${cure}.`);
  }
}

export class SizeCheck {
  /** Set while all ASDUs since the first misfit have fitted some other sizes. */
  error: WrongSizes | undefined;

  constructor(
    private readonly own: Sizes,
    private readonly commonAddress: number,
  ) {}

  /** Takes an ASDU of a known type that could not be read, or that came from a common address that nobody has. */
  misfit(bytes: Buffer, wasReadable: boolean): void {
    const among = (choices: AsduSizes[]): AsduSizes[] => {
      const ours = choices.filter((sizes) => this.addressIn(bytes, sizes) === this.commonAddress);
      return ours.length > 0 || wasReadable
        ? ours
        : choices.filter((sizes) => this.addressIn(bytes, sizes) !== undefined);
    };
    const narrowed = among(this.error?.choices ?? []);
    const choices = narrowed.length > 0 ? narrowed : among(ALL_SIZES);
    if (choices.length > 0) this.keep(choices);
  }

  /** Takes process data that could be read, and so rules out the sizes that it does not fit. */
  fit(bytes: Buffer): void {
    if (this.error) this.keep(this.error.choices.filter((sizes) => this.addressIn(bytes, sizes) !== undefined));
  }

  private keep(choices: AsduSizes[]): void {
    this.error = choices.length > 0 ? new WrongSizes(choices) : undefined;
  }

  private addressIn(bytes: Buffer, sizes: AsduSizes): number | undefined {
    return decodeAsdu(bytes, { ...this.own, ...sizes })?.commonAddress;
  }
}
