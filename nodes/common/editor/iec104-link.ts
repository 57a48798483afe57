// The fields of iec104-link.html, which both ends of an IEC 104 link have.
import { wholeNumber } from './device';
import { RED } from './red';

export interface Link104Properties {
  /** The standard's k and w. The editor drops properties whose names have one letter. */
  sendWindow: string;
  ackWindow: string;
  t1: string;
  t2: string;
  t3: string;
}

const WINDOW = { value: '', validate: wholeNumber(1, 32_767) };

export const link104Defaults = {
  sendWindow: WINDOW,
  ackWindow: WINDOW,
  t1: { value: '', validate: wholeNumber(1, 255_000) },
  t2: { value: '', validate: wholeNumber(1, 255_000) },
  t3: { value: '', validate: wholeNumber(1, 172_800_000) },
};

type Imported = Record<string, unknown> | null | undefined;

/** The editor drops `k` and `w` as it takes a flow in, and has no hook before that. So they are renamed on their way. */
export function renameWindowsOf(type: string): void {
  const nodes = RED.nodes as unknown as { import(flow: Imported | Imported[], ...rest: unknown[]): unknown };
  const importFlow = nodes.import.bind(nodes);
  nodes.import = (flow, ...rest) => {
    for (const node of [flow].flat()) {
      if (node?.type !== type) continue;
      if (node.k !== undefined) node.sendWindow ||= node.k;
      // Beside a height, `w` is the node's width in the editor.
      if (node.w !== undefined && node.h === undefined) node.ackWindow ||= node.w;
    }
    return importFlow(flow, ...rest);
  };
}
