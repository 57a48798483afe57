format: 1
id: wirenboard-map3e
title: {en: "WB-MAP3E three-phase meter, firmware 2", ru: "Трёхфазный измеритель WB-MAP3E, прошивка 2"}
maker: Wiren Board
kind: meter
line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 2}

modbus:
  functions: [3, 4, 6, 16]
  maxRead: 60
  restMs: 15
  identify: [modelName, firmware, serialNumber]
  match: {modelName: MAP3E, firmware: 2.*}

  points:
    modelName: {address: 200, table: holding, type: string, length: 6, encoding: utf-16be, poll: false, serve: MAP3E, title: {en: Model, ru: Модель}}
    firmware: {address: 250, table: holding, type: string, length: 16, encoding: utf-16be, poll: false, serve: 2.3.0, title: {en: Firmware version, ru: Версия прошивки}}
    serialNumber: {address: 270, table: input, type: uint32, poll: false, title: {en: Serial number, ru: Серийный номер}}

  groups:
    - table: input
      points:
        voltageA: {address: 0x1410, unit: V, type: uint32, scale: 1.52588e-7, decimals: 2, invalid: {0xFFFFFFFF: invalid}, title: {en: Voltage of phase A, ru: Напряжение фазы A}}
        voltageB: {address: 0x1412, unit: V, type: uint32, scale: 1.52588e-7, decimals: 2, invalid: {0xFFFFFFFF: invalid}, title: {en: Voltage of phase B, ru: Напряжение фазы B}}
        voltageC: {address: 0x1414, unit: V, type: uint32, scale: 1.52588e-7, decimals: 2, invalid: {0xFFFFFFFF: invalid}, title: {en: Voltage of phase C, ru: Напряжение фазы C}}
        currentA: {address: 0x1416, unit: A, type: uint32, scale: 2.44141e-7, decimals: 4, title: {en: Current of phase A, ru: Ток фазы A}}
        currentB: {address: 0x1418, unit: A, type: uint32, scale: 2.44141e-7, decimals: 4, title: {en: Current of phase B, ru: Ток фазы B}}
        currentC: {address: 0x141A, unit: A, type: uint32, scale: 2.44141e-7, decimals: 4, title: {en: Current of phase C, ru: Ток фазы C}}
        frequency: {address: 0x10F8, unit: Hz, scale: 0.01, title: {en: Frequency, ru: Частота}}
        voltageAngleA: {address: 0x10FD, unit: °, type: int16, scale: 0.1, invalid: {0x7FFF: invalid}, title: {en: Voltage angle of phase A, ru: Угол напряжения фазы A}}
        voltageAngleB: {address: 0x10FE, unit: °, type: int16, scale: 0.1, invalid: {0x7FFF: invalid}, title: {en: Voltage angle of phase B, ru: Угол напряжения фазы B}}
        voltageAngleC: {address: 0x10FF, unit: °, type: int16, scale: 0.1, invalid: {0x7FFF: invalid}, title: {en: Voltage angle of phase C, ru: Угол напряжения фазы C}}

    - table: input
      type: int32
      scale: 0.00512
      points:
        activePower: {address: 0x1300, unit: W, simulate: {min: 2550, max: 2670}, title: {en: Active power, ru: Активная мощность}}
        activePowerA: {address: 0x1302, unit: W, simulate: {min: 850, max: 890}, title: {en: Active power of phase A, ru: Активная мощность фазы A}}
        activePowerB: {address: 0x1304, unit: W, simulate: {min: 850, max: 890}, title: {en: Active power of phase B, ru: Активная мощность фазы B}}
        activePowerC: {address: 0x1306, unit: W, simulate: {min: 850, max: 890}, title: {en: Active power of phase C, ru: Активная мощность фазы C}}

    - table: input
      type: uint64
      order: CDAB
      scale: 0.00001
      points:
        importEnergy: {address: 0x1200, unit: kWh, title: {en: Imported energy, ru: Принятая энергия}}
        importEnergyA: {address: 0x1204, unit: kWh, title: {en: Imported energy of phase A, ru: Принятая энергия фазы A}}
        importEnergyB: {address: 0x1208, unit: kWh, title: {en: Imported energy of phase B, ru: Принятая энергия фазы B}}
        importEnergyC: {address: 0x120C, unit: kWh, title: {en: Imported energy of phase C, ru: Принятая энергия фазы C}}

    # The meter applies these itself.
    - table: holding
      poll: false
      writable: true
      role: calibration
      repeat: {count: 3}
      points:
        transformerTurns$n: {address: 0x1460, simulate: 3000, title: {en: Turns of current transformer $n, ru: Число витков трансформатора тока $n}}
        transformerPhaseDelay$n: {address: 0x1463, type: int16, simulate: 0, title: {en: Phase delay of current transformer $n, ru: Фазовая задержка трансформатора тока $n}}

    - table: holding
      poll: false
      writable: true
      role: line
      points:
        unitId: {address: 128, min: 1, max: 247, title: {en: Modbus address, ru: Адрес Modbus}}
        baudRate: {address: 110, enum: {96: 9600, 192: 19200, 384: 38400, 576: 57600, 1152: 115200}, title: {en: Baud rate, ru: Скорость обмена}}
