format: 1
id: xy-md02
title: {en: XY-MD02 temperature and humidity sensor, ru: Датчик температуры и влажности XY-MD02}
kind: sensor
line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 1}

settings:
  signed:
    title: {en: The temperature has a sign, ru: Температура имеет знак}
    type: boolean
    default: true
    assumed: true

modbus:
  unitId: 1
  functions: [3, 4, 6]

  points:
    temperature: {address: 1, unit: °C, table: input, type: "=signed ? 'int16' : 'uint16'", scale: 0.1, title: {en: Temperature, ru: Температура}}
    humidity: {address: 2, unit: "%", table: input, scale: 0.1, title: {en: Relative humidity, ru: Относительная влажность}}
