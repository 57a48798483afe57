format: 1
id: eletechsup-r421a08
title: {en: R421A08 relay board, ru: Плата реле R421A08}
maker: Eletechsup
kind: relay
line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 1}

modbus:
  functions: [3, 6]
  restMs: 25
  # Its switches can be set to 0.
  broadcast: false

  points:
    relay$n:
      title: {en: Relay $n, ru: Реле $n}
      table: holding
      address: 1
      repeat: {count: 8}
      type: boolean
      writeCodes: {on: 0x0100, off: 0x0200}
      writable: true
      role: control
