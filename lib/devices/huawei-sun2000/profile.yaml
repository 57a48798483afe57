format: 1
id: huawei-sun2000
title: {en: SUN2000 inverter, ru: Инвертор SUN2000}
maker: Huawei
kind: inverter

line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 1}

settings:
  phases:
    title: {en: Phases, ru: Число фаз}
    type: choice
    default: 3
    options: [1, 3]
  pvInputs:
    title: {en: PV inputs, ru: Число входов солнечных панелей}
    type: integer
    default: 2
    min: 1
    max: 24
  meter:
    title: {en: A grid meter is connected, ru: Подключён сетевой счётчик}
    type: boolean
    default: true
  battery:
    title: {en: A battery is connected, ru: Подключена батарея}
    type: boolean
    default: true
  connectPause:
    title: {en: Pause after connecting, ru: Пауза после подключения}
    type: integer
    default: 2000
    min: 0
    max: 60000
    unit: ms

definitions:
  - &int16 {0x7FFF: invalid}
  - &uint16 {0xFFFF: invalid}
  - &int32 {0x7FFFFFFF: invalid, 0x80000000: invalid}
  - &uint32 {0xFFFFFFFF: invalid}
  - &meter {point: meterState, codes: {0: meterOffline}, otherwise: good, optional: true}
  - &battery {point: batteryState, codes: {0: batteryOffline}, otherwise: good, optional: true}
  - &states
    {0: initialising, 1: checkingInsulation, 2: checkingSunlight, 3: checkingGrid, 0x100: starting, 0x200: running,
     0x201: powerLimited, 0x202: derating, 0x203: offGrid, 0x300: fault, 0x301: stoppedByCommand, 0x302: stoppedByOvgr,
     0x303: stoppedWithoutLink, 0x304: stoppedByPowerLimit, 0x305: awaitingManualStart, 0x307: rapidShutdown,
     0x30C: batteryEmpty, 0x401: cosPhiPCurve, 0x402: quCurve, 0x403: pfUCurve, 0x405: qpCurve, 0x600: inspecting,
     0x700: arcFaultTest, 0x800: scanningIvCurve, 0xA00: offGridCharging, 0xA000: noSunlight}

modbus:
  unitId: 1
  timeout: 5000
  connectDelayMs: =connectPause
  restMs: 50
  functions: [3]
  maxRead: 64
  maxGap: 16
  identify: [model, serialNumber, ratedPower]
  match: {model: SUN2000*}
  groups:
    - table: holding
      poll: once
      points:
        model: {address: 30000, type: string, length: 15, serve: SUN2000-10KTL-M1, title: {en: Model, ru: Модель}}
        serialNumber: {address: 30015, type: string, length: 10, title: {en: Serial number, ru: Заводской номер}}
        ratedPower: {address: 30073, type: uint32, invalid: *uint32, simulate: 10000, unit: W, title: {en: Rated power, ru: Номинальная мощность}}

    - table: holding
      type: int16
      invalid: *int16
      points:
        pvVoltage$n: {address: 32016, scale: 0.1, repeat: {count: =pvInputs, step: 2}, unit: V, title: {en: "PV voltage, input $n", ru: "Напряжение солнечных панелей, вход $n"}}
        pvCurrent$n: {address: 32017, scale: 0.01, repeat: {count: =pvInputs, step: 2}, unit: A, title: {en: "PV current, input $n", ru: "Ток солнечных панелей, вход $n"}}
        powerFactor: {address: 32084, scale: 0.001, simulate: 1, title: {en: Power factor, ru: Коэффициент мощности}}
        temperature: {address: 32087, scale: 0.1, unit: °C, title: {en: Internal temperature, ru: Внутренняя температура}}

    - table: holding
      invalid: *uint16
      points:
        voltage: {address: 32066, scale: 0.1, when: phases == 1, unit: V, title: {en: Voltage, ru: Напряжение}}
        voltageAB: {address: 32066, scale: 0.1, when: phases == 3, simulate: 400, unit: V, title: {en: Voltage AB, ru: Напряжение AB}}
        voltageBC: {address: 32067, scale: 0.1, when: phases == 3, simulate: 400, unit: V, title: {en: Voltage BC, ru: Напряжение BC}}
        voltageCA: {address: 32068, scale: 0.1, when: phases == 3, simulate: 400, unit: V, title: {en: Voltage CA, ru: Напряжение CA}}
        voltageA: {address: 32069, scale: 0.1, when: phases == 3, unit: V, title: {en: "Voltage, phase A", ru: "Напряжение, фаза A"}}
        voltageB: {address: 32070, scale: 0.1, when: phases == 3, unit: V, title: {en: "Voltage, phase B", ru: "Напряжение, фаза B"}}
        voltageC: {address: 32071, scale: 0.1, when: phases == 3, unit: V, title: {en: "Voltage, phase C", ru: "Напряжение, фаза C"}}
        frequency: {address: 32085, scale: 0.01, unit: Hz, title: {en: Frequency, ru: Частота}}
        efficiency: {address: 32086, scale: 0.01, unit: "%", title: {en: Efficiency, ru: КПД}}
        insulationResistance: {address: 32088, scale: 0.001, unit: MΩ, title: {en: Insulation resistance, ru: Сопротивление изоляции}}
        state: {address: 32089, enum: *states, simulate: running, title: {en: Operating state, ru: Состояние}}
        faultCode: {address: 32090, simulate: 0, title: {en: Fault code, ru: Код неисправности}}

    - table: holding
      type: int32
      invalid: *int32
      points:
        pvPower: {address: 32064, unit: W, title: {en: PV power, ru: Мощность солнечных панелей}}
        current: {address: 32072, scale: 0.001, when: phases == 1, unit: A, title: {en: Current, ru: Ток}}
        currentA: {address: 32072, scale: 0.001, when: phases == 3, unit: A, title: {en: "Current, phase A", ru: "Ток, фаза A"}}
        currentB: {address: 32074, scale: 0.001, when: phases == 3, unit: A, title: {en: "Current, phase B", ru: "Ток, фаза B"}}
        currentC: {address: 32076, scale: 0.001, when: phases == 3, unit: A, title: {en: "Current, phase C", ru: "Ток, фаза C"}}
        peakPowerToday: {address: 32078, unit: W, title: {en: Peak active power today, ru: Наибольшая активная мощность за сегодня}}
        activePower: {address: 32080, unit: W, title: {en: Active power, ru: Активная мощность}}
        reactivePower: {address: 32082, unit: var, title: {en: Reactive power, ru: Реактивная мощность}}

    - table: holding
      type: uint32
      scale: 0.01
      invalid: *uint32
      points:
        exportEnergy: {address: 32106, unit: kWh, title: {en: Energy put out, ru: Отданная энергия}}
        pvEnergy: {address: 32108, unit: kWh, title: {en: PV energy, ru: Выработка солнечных панелей}}
        exportEnergyToday: {address: 32114, unit: kWh, title: {en: Energy put out today, ru: Отданная энергия за сегодня}}

    - table: holding
      points:
        meterState: {address: 37100, when: meter, enum: {0: offline, 1: normal}, simulate: normal, title: {en: Meter state, ru: Состояние счётчика}}
        batteryState: {address: 37762, when: battery, enum: {0: offline, 1: standby, 2: running, 3: fault, 4: sleeping}, simulate: running, title: {en: Battery state, ru: Состояние батареи}}

    # The meter counts feeding in as positive.
    - table: holding
      when: meter
      type: int32
      invalid: *int32
      status: *meter
      points:
        gridVoltageA: {address: 37101, scale: 0.1, unit: V, title: {en: "Grid voltage, phase A", ru: "Напряжение сети, фаза A"}}
        gridVoltageB: {address: 37103, scale: 0.1, unit: V, title: {en: "Grid voltage, phase B", ru: "Напряжение сети, фаза B"}}
        gridVoltageC: {address: 37105, scale: 0.1, unit: V, title: {en: "Grid voltage, phase C", ru: "Напряжение сети, фаза C"}}
        gridCurrentA: {address: 37107, scale: -0.01, unit: A, title: {en: "Grid current, phase A", ru: "Ток сети, фаза A"}}
        gridCurrentB: {address: 37109, scale: -0.01, unit: A, title: {en: "Grid current, phase B", ru: "Ток сети, фаза B"}}
        gridCurrentC: {address: 37111, scale: -0.01, unit: A, title: {en: "Grid current, phase C", ru: "Ток сети, фаза C"}}
        gridPower: {address: 37113, scale: -1, unit: W, title: {en: Power from the grid, ru: Мощность из сети}}
        gridReactivePower: {address: 37115, unit: var, title: {en: Grid reactive power, ru: Реактивная мощность сети}}
        gridPowerFactor: {address: 37117, type: int16, scale: 0.001, invalid: *int16, simulate: 1, title: {en: Grid power factor, ru: Коэффициент мощности сети}}
        gridFrequency: {address: 37118, type: int16, scale: 0.01, invalid: *int16, unit: Hz, title: {en: Grid frequency, ru: Частота сети}}
        # Some meters give this counter as a negative number.
        gridExportEnergy: {address: 37119, scale: 0.01, formula: abs(raw), unit: kWh, title: {en: Energy to the grid, ru: Энергия в сеть}}
        gridImportEnergy: {address: 37121, scale: 0.01, unit: kWh, title: {en: Energy from the grid, ru: Энергия из сети}}
        gridVoltageAB: {address: 37126, scale: 0.1, simulate: 400, unit: V, title: {en: Grid voltage AB, ru: Напряжение сети AB}}
        gridVoltageBC: {address: 37128, scale: 0.1, simulate: 400, unit: V, title: {en: Grid voltage BC, ru: Напряжение сети BC}}
        gridVoltageCA: {address: 37130, scale: 0.1, simulate: 400, unit: V, title: {en: Grid voltage CA, ru: Напряжение сети CA}}
        gridPowerA: {address: 37132, scale: -1, unit: W, title: {en: "Power from the grid, phase A", ru: "Мощность из сети, фаза A"}}
        gridPowerB: {address: 37134, scale: -1, unit: W, title: {en: "Power from the grid, phase B", ru: "Мощность из сети, фаза B"}}
        gridPowerC: {address: 37136, scale: -1, unit: W, title: {en: "Power from the grid, phase C", ru: "Мощность из сети, фаза C"}}

    - table: holding
      when: battery
      type: uint32
      invalid: *uint32
      status: *battery
      points:
        batteryCapacity: {address: 37758, scale: 0.001, simulate: 10, unit: kWh, title: {en: Battery capacity, ru: Ёмкость батареи}}
        batteryLevel: {address: 37760, type: uint16, scale: 0.1, invalid: *uint16, unit: "%", title: {en: Battery charge level, ru: Уровень заряда батареи}}
        batteryVoltage: {address: 37763, type: uint16, scale: 0.1, invalid: *uint16, unit: V, title: {en: Battery voltage, ru: Напряжение батареи}}
        batteryCurrent: {address: 37764, type: int16, scale: 0.1, invalid: *int16, formula: abs(raw) * sign(batteryPower), unit: A, title: {en: Current from the battery, ru: Ток от батареи}}
        batteryPower: {address: 37765, type: int32, scale: -1, invalid: *int32, unit: W, title: {en: Power from the battery, ru: Мощность от батареи}}
        batteryChargeEnergy: {address: 37780, scale: 0.01, unit: kWh, title: {en: Energy into the battery, ru: Энергия заряда батареи}}
        batteryDischargeEnergy: {address: 37782, scale: 0.01, unit: kWh, title: {en: Energy from the battery, ru: Энергия разряда батареи}}
        batteryChargeEnergyToday: {address: 37784, scale: 0.01, unit: kWh, title: {en: Energy into the battery today, ru: Энергия заряда батареи за сегодня}}
        batteryDischargeEnergyToday: {address: 37786, scale: 0.01, unit: kWh, title: {en: Energy from the battery today, ru: Энергия разряда батареи за сегодня}}
