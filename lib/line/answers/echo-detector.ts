export type EchoState =
  | 'unknown'
  /** One copy of a request came where the answer is such a copy, and was taken for the answer. */
  | 'assumedAbsent'
  | 'absent'
  | 'present'
  /** The connection says so, or its stream can't echo. Nothing that is heard changes these two. */
  | 'declared'
  | 'impossible';

/**
 * `echo` and `noEcho`: an exchange whose answer can't equal its request has shown which it is.
 * `secondAnswer`: after a `loneCopy` was taken for the answer, another answer came.
 */
type Event = 'echo' | 'noEcho' | 'loneCopy' | 'secondAnswer';

const TRANSITIONS: Record<EchoState, Partial<Record<Event, EchoState>>> = {
  unknown: { echo: 'present', noEcho: 'absent', loneCopy: 'assumedAbsent' },
  assumedAbsent: { echo: 'present', noEcho: 'absent', secondAnswer: 'unknown' },
  absent: { echo: 'present' },
  present: { noEcho: 'unknown' },
  declared: {},
  impossible: {},
};

/** Learns whether a line's adapter hands back what is sent. */
export class EchoDetector {
  constructor(public state: EchoState) {}

  get isExpected(): boolean {
    return this.state === 'present' || this.state === 'declared';
  }

  on(event: Event): void {
    this.state = TRANSITIONS[this.state][event] ?? this.state;
  }
}
