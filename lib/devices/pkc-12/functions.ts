// The codes of the PKC-12's functions 8, 17 and 19.
export const DIAGNOSTICS = 8;
export const REPORT_ID = 17;
export const SET_BAUD_RATE = 19;

export const SUB_FUNCTION = { echo: 0, restart: 1, readFaults: 2, listenOnly: 4, clearFaults: 10 } as const;

/** The first byte of the identification. */
export const DEVICE_ID = 0x43;
