format: 1
id: growatt-sph
title: {en: SPH hybrid inverter, ru: Гибридный инвертор SPH}
maker: Growatt
kind: inverter

line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 1}

settings:
  phases:
    title: {en: Phases, ru: Число фаз}
    type: choice
    default: 3
    options: [1, 3]
  batteryVoltageStep:
    title: {en: Step of the battery’s voltage, ru: Шаг напряжения батареи}
    type: choice
    default: 0.1
    options: [0.1, 0.01]
    unit: V
    assumed: true

modbus:
  unitId: 1
  functions: [4]
  maxRead: 50
  maxGap: 6
  groups:
    - table: input
      scale: 0.1
      points:
        pvPower: {address: 1, type: uint32, unit: W, title: {en: PV power, ru: Мощность солнечных панелей}}
        pvVoltage$n: {address: 3, repeat: {count: 2, step: 4}, unit: V, title: {en: "PV voltage, input $n", ru: "Напряжение солнечных панелей, вход $n"}}
        pvCurrent$n: {address: 4, repeat: {count: 2, step: 4}, unit: A, title: {en: "PV current, input $n", ru: "Ток солнечных панелей, вход $n"}}
        pvPower$n: {address: 5, type: uint32, repeat: {count: 2, step: 4}, unit: W, title: {en: "PV power, input $n", ru: "Мощность солнечных панелей, вход $n"}}
        activePower: {address: 35, type: int32, unit: W, title: {en: Active power, ru: Активная мощность}}
        frequency: {address: 37, scale: 0.01, unit: Hz, title: {en: Frequency, ru: Частота}}
        voltage: {address: 38, when: phases == 1, unit: V, title: {en: Voltage, ru: Напряжение}}
        current: {address: 39, type: int16, when: phases == 1, unit: A, title: {en: Current, ru: Ток}}
        voltageA: {address: 38, when: phases == 3, unit: V, title: {en: "Voltage, phase A", ru: "Напряжение, фаза A"}}
        voltageB: {address: 42, when: phases == 3, unit: V, title: {en: "Voltage, phase B", ru: "Напряжение, фаза B"}}
        voltageC: {address: 46, when: phases == 3, unit: V, title: {en: "Voltage, phase C", ru: "Напряжение, фаза C"}}
        currentA: {address: 39, type: int16, when: phases == 3, unit: A, title: {en: "Current, phase A", ru: "Ток, фаза A"}}
        currentB: {address: 43, type: int16, when: phases == 3, unit: A, title: {en: "Current, phase B", ru: "Ток, фаза B"}}
        currentC: {address: 47, type: int16, when: phases == 3, unit: A, title: {en: "Current, phase C", ru: "Ток, фаза C"}}
        temperature: {address: 93, type: int16, unit: °C, title: {en: Internal temperature, ru: Внутренняя температура}}
        moduleTemperature: {address: 94, type: int16, unit: °C, title: {en: Power module temperature, ru: Температура силового модуля}}
        boostTemperature: {address: 95, type: int16, unit: °C, title: {en: Boost stage temperature, ru: Температура повышающего каскада}}
        batteryVoltage: {address: 1013, scale: =batteryVoltageStep, simulate: 52, unit: V, title: {en: Battery voltage, ru: Напряжение батареи}}
        batteryTemperature: {address: 1040, type: int16, unit: °C, title: {en: Battery temperature, ru: Температура батареи}}

    - table: input
      type: uint32
      scale: 0.1
      points:
        exportEnergyToday: {address: 53, unit: kWh, title: {en: Energy put out today, ru: Отданная энергия за сегодня}}
        exportEnergy: {address: 55, unit: kWh, title: {en: Energy put out, ru: Отданная энергия}}
        pvEnergyToday$n: {address: 59, repeat: {count: 2, step: 4}, unit: kWh, title: {en: "PV energy today, input $n", ru: "Выработка солнечных панелей за сегодня, вход $n"}}
        pvEnergy$n: {address: 61, repeat: {count: 2, step: 4}, unit: kWh, title: {en: "PV energy, input $n", ru: "Выработка солнечных панелей, вход $n"}}
        pvEnergy: {address: 91, unit: kWh, title: {en: PV energy, ru: Выработка солнечных панелей}}
        discharging: {address: 1009, hidden: true}
        charging: {address: 1011, simulate: 0, hidden: true}
        drawn: {address: 1021, hidden: true}
        fedIn: {address: 1029, simulate: 0, hidden: true}
        loadPower: {address: 1037, unit: W, title: {en: Load power, ru: Мощность нагрузки}}
        gridImportEnergyToday: {address: 1044, unit: kWh, title: {en: Energy from the grid today, ru: Энергия из сети за сегодня}}
        gridImportEnergy: {address: 1046, unit: kWh, title: {en: Energy from the grid, ru: Энергия из сети}}
        gridExportEnergyToday: {address: 1048, unit: kWh, title: {en: Energy to the grid today, ru: Энергия в сеть за сегодня}}
        gridExportEnergy: {address: 1050, unit: kWh, title: {en: Energy to the grid, ru: Энергия в сеть}}
        batteryDischargeEnergyToday: {address: 1052, unit: kWh, title: {en: Energy from the battery today, ru: Энергия разряда батареи за сегодня}}
        batteryDischargeEnergy: {address: 1054, unit: kWh, title: {en: Energy from the battery, ru: Энергия разряда батареи}}
        batteryChargeEnergyToday: {address: 1056, unit: kWh, title: {en: Energy into the battery today, ru: Энергия заряда батареи за сегодня}}
        batteryChargeEnergy: {address: 1058, unit: kWh, title: {en: Energy into the battery, ru: Энергия заряда батареи}}
        loadEnergyToday: {address: 1060, unit: kWh, title: {en: Load energy today, ru: Потребление нагрузки за сегодня}}
        loadEnergy: {address: 1062, unit: kWh, title: {en: Load energy, ru: Потребление нагрузки}}

    - table: input
      points:
        state: {address: 1000, enum: {0: waiting, 1: selfTest, 3: fault, 4: updating, 5: pvAndBattery, 6: batteryOnly}, simulate: pvAndBattery, title: {en: Operating state, ru: Состояние}}
        batteryLevel: {address: 1014, unit: "%", title: {en: Battery charge level, ru: Уровень заряда батареи}}
        batteryPower: {formula: discharging - charging, unit: W, title: {en: Power from the battery, ru: Мощность от батареи}}
        gridPower: {formula: drawn - fedIn, unit: W, title: {en: Power from the grid, ru: Мощность из сети}}
