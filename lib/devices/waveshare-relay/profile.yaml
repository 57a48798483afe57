format: 1
id: waveshare-relay
title: {en: "Modbus RTU Relay, eight channels", ru: "Модуль реле Modbus RTU Relay, восемь каналов"}
maker: Waveshare
kind: relay
line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 1}

settings:
  restMs:
    title: {en: Pause after each request, ru: Пауза после каждого запроса}
    type: integer
    unit: ms
    default: 200
    min: 0
    max: 1000
    assumed: true

modbus:
  unitId: 1
  functions: [1, 3, 5, 6]
  restMs: =restMs

  points:
    relay$n: {table: coil, address: 0, repeat: {count: 8}, writable: true, role: control, title: {en: Relay $n, ru: Реле $n}}
