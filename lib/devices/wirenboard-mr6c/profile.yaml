format: 1
id: wirenboard-mr6c
title: {en: WB-MR6C relay module, ru: Модуль реле WB-MR6C}
maker: Wiren Board
kind: relay
line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 2}

modbus:
  functions: [1, 2, 3, 4, 5, 6]
  restMs: 8
  identify: [modelName, firmware, serialNumber]
  match: {modelName: [WBMR6C, WBMR6]}

  points:
    modelName: {address: 200, table: holding, type: string, length: 6, encoding: utf-16be, poll: false, serve: WBMR6C, title: {en: Model, ru: Модель}}
    firmware: {address: 250, table: holding, type: string, length: 16, encoding: utf-16be, poll: false, simulate: 1.24.0, title: {en: Firmware version, ru: Версия прошивки}}
    serialNumber: {address: 270, table: input, type: uint32, poll: false, title: {en: Serial number, ru: Серийный номер}}

  groups:
    - repeat: {count: 6}
      points:
        relay$n: {table: coil, address: 0, writable: true, role: control, title: {en: Relay $n, ru: Реле $n}}
        input$n: {table: discrete, address: 0, title: {en: Input $n, ru: Вход $n}}
        contact$n: {table: discrete, address: 96, poll: false, title: {en: Actual state of relay $n, ru: Фактическое состояние реле $n}}

    - table: input
      poll: false
      repeat: {count: 6}
      points:
        activations$n: {address: 32, title: {en: Activations of input $n, ru: Число срабатываний входа $n}}
        shortPresses$n: {address: 464, title: {en: Short presses at input $n, ru: Число коротких нажатий на входе $n}}
        longPresses$n: {address: 480, title: {en: Long presses at input $n, ru: Число длинных нажатий на входе $n}}
        doublePresses$n: {address: 496, title: {en: Double presses at input $n, ru: Число двойных нажатий на входе $n}}

    # Input 0 lies where an eighth would.
    - table: input
      poll: false
      points:
        input0: {table: discrete, address: 7, poll: true, title: {en: Input 0, ru: Вход 0}}
        activations0: {address: 39, title: {en: Activations of input 0, ru: Число срабатываний входа 0}}
        shortPresses0: {address: 471, title: {en: Short presses at input 0, ru: Число коротких нажатий на входе 0}}
        longPresses0: {address: 487, title: {en: Long presses at input 0, ru: Число длинных нажатий на входе 0}}
        doublePresses0: {address: 503, title: {en: Double presses at input 0, ru: Число двойных нажатий на входе 0}}

    - table: holding
      poll: false
      writable: true
      role: line
      points:
        unitId: {address: 128, min: 1, max: 247, title: {en: Modbus address, ru: Адрес Modbus}}
        baudRate: {address: 110, enum: {96: 9600, 192: 19200, 384: 38400, 576: 57600, 1152: 115200}, title: {en: Baud rate, ru: Скорость обмена}}
