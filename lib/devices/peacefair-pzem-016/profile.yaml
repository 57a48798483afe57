format: 1
id: peacefair-pzem-016
title: {en: "PZEM-004T v3, PZEM-014 and PZEM-016 meters", ru: "Измерители PZEM-004T v3, PZEM-014 и PZEM-016"}
maker: Peacefair
kind: meter
line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 1}

modbus:
  unitId: 1
  functions: [3, 4, 6]
  order: CDAB
  # The usual libraries only ever ask for these from address 0.
  blocks: [{table: input, address: 0, length: 10}]

  groups:
    - table: input
      points:
        voltage: {address: 0, unit: V, scale: 0.1, title: {en: Voltage, ru: Напряжение}}
        current: {address: 1, unit: A, type: uint32, scale: 0.001, title: {en: Current, ru: Ток}}
        activePower: {address: 3, unit: W, type: uint32, scale: 0.1, simulate: {min: 850, max: 890}, title: {en: Active power, ru: Активная мощность}}
        importEnergy: {address: 5, unit: kWh, type: uint32, scale: 0.001, title: {en: Energy, ru: Энергия}}
        frequency: {address: 7, unit: Hz, scale: 0.1, title: {en: Frequency, ru: Частота}}
        powerFactor: {address: 8, scale: 0.01, simulate: {min: 0.94, max: 0.96}, title: {en: Power factor, ru: Коэффициент мощности}}
        alarm: {address: 9, type: boolean, title: {en: Power alarm, ru: Тревога по мощности}}
