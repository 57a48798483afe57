format: 1
id: wirenboard-msw
title: {en: "WB-MSW v.3 and v.4 room sensors", ru: "Настенные датчики WB-MSW v.3 и v.4"}
maker: Wiren Board
kind: sensor
line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 2}

modbus:
  functions: [1, 3, 4, 5, 6]
  identify: [modelName, firmware, serialNumber]
  match: {modelName: [WBMSW3, WBMSW4]}

  points:
    modelName: {address: 200, table: holding, type: string, length: 6, encoding: utf-16be, poll: false, serve: WBMSW4, title: {en: Model, ru: Модель}}
    firmware: {address: 250, table: holding, type: string, length: 16, encoding: utf-16be, poll: false, simulate: 4.31.0, title: {en: Firmware version, ru: Версия прошивки}}
    serialNumber: {address: 270, table: input, type: uint32, poll: false, title: {en: Serial number, ru: Серийный номер}}

  groups:
    - table: input
      invalid: {0xFFFF: sensorFault}
      points:
        soundLevel: {address: 3, scale: 0.01, unit: dB, title: {en: Sound level, ru: Уровень шума}}
        temperature: {address: 4, unit: °C, type: int16, scale: 0.01, invalid: {0x7FFF: sensorFault}, title: {en: Temperature, ru: Температура}}
        humidity: {address: 5, unit: "%", scale: 0.01, title: {en: Relative humidity, ru: Относительная влажность}}
        co2: {address: 8, unit: ppm, simulate: {min: 500, max: 800}, title: {en: Carbon dioxide, ru: Углекислый газ}}
        illuminance: {address: 9, type: uint32, scale: 0.01, unit: lx, invalid: {0xFFFFFFFF: sensorFault}, simulate: {min: 250, max: 350}, title: {en: Illuminance, ru: Освещённость}}
        voc: {address: 11, unit: ppb, title: {en: Volatile organic compounds, ru: Летучие органические вещества}}
        motion: {address: 283, title: {en: Level of motion, ru: Уровень движения}}

    - table: coil
      writable: true
      role: control
      points:
        buzzer: {address: 0, title: {en: Buzzer, ru: Зуммер}}
        redLed: {address: 10, title: {en: Red LED, ru: Красный светодиод}}
        greenLed: {address: 11, title: {en: Green LED, ru: Зелёный светодиод}}

    - table: holding
      poll: false
      writable: true
      points:
        co2AutoCalibration: {address: 95, type: boolean, title: {en: The CO₂ sensor calibrates itself, ru: Автокалибровка датчика CO₂}}
        ledPeriod: {address: 97, unit: s, min: 0, max: 10, title: {en: Time between an LED's flashes, ru: Период вспышек светодиода}}
        ledDuration: {address: 98, unit: ms, min: 0, max: 50, title: {en: Length of an LED's flash, ru: Длительность вспышки светодиода}}

    - table: holding
      poll: false
      writable: true
      role: line
      points:
        unitId: {address: 128, min: 1, max: 247, title: {en: Modbus address, ru: Адрес Modbus}}
        baudRate: {address: 110, enum: {96: 9600, 192: 19200, 384: 38400, 576: 57600, 1152: 115200}, title: {en: Baud rate, ru: Скорость обмена}}
