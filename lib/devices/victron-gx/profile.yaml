format: 1
id: victron-gx
title: {en: "GX device, the whole system", ru: "Устройство GX, система в целом"}
maker: Victron Energy
kind: inverter

settings:
  above32kW:
    title: {en: A phase’s power may pass 32 kW (needs recent firmware), ru: Мощность фазы бывает выше 32 кВт (нужно новое ПО)}
    type: boolean
    default: false

modbus:
  unitId: 100
  functions: [3, 4]
  identify: [serialNumber]
  groups:
    - table: holding
      points:
        serialNumber: {address: 800, type: string, length: 6, poll: once, title: {en: Serial number, ru: Заводской номер}}
        relay$n: {address: 806, enum: {0: false, 1: true}, repeat: {count: 2}, title: {en: Relay $n is closed, ru: Реле $n замкнуто}}
        inputSource: {address: 826, enum: {0: unknown, 1: grid, 2: generator, 3: shore, 240: disconnected}, simulate: grid, title: {en: Source on the AC input, ru: Источник на входе переменного тока}}

    - table: holding
      when: "!above32kW"
      points:
        pvOnOutputPowerA: {address: 808, type: uint16, unit: W, title: {en: "PV inverters on the output, phase A", ru: "Солнечные инверторы на выходе, фаза A"}}
        pvOnOutputPowerB: {address: 809, type: uint16, unit: W, title: {en: "PV inverters on the output, phase B", ru: "Солнечные инверторы на выходе, фаза B"}}
        pvOnOutputPowerC: {address: 810, type: uint16, unit: W, title: {en: "PV inverters on the output, phase C", ru: "Солнечные инверторы на выходе, фаза C"}}
        pvOnGridPowerA: {address: 811, type: uint16, unit: W, title: {en: "PV inverters on the grid input, phase A", ru: "Солнечные инверторы на сетевом входе, фаза A"}}
        pvOnGridPowerB: {address: 812, type: uint16, unit: W, title: {en: "PV inverters on the grid input, phase B", ru: "Солнечные инверторы на сетевом входе, фаза B"}}
        pvOnGridPowerC: {address: 813, type: uint16, unit: W, title: {en: "PV inverters on the grid input, phase C", ru: "Солнечные инверторы на сетевом входе, фаза C"}}
        pvOnGeneratorPowerA: {address: 814, type: uint16, unit: W, title: {en: "PV inverters on the generator input, phase A", ru: "Солнечные инверторы на входе генератора, фаза A"}}
        pvOnGeneratorPowerB: {address: 815, type: uint16, unit: W, title: {en: "PV inverters on the generator input, phase B", ru: "Солнечные инверторы на входе генератора, фаза B"}}
        pvOnGeneratorPowerC: {address: 816, type: uint16, unit: W, title: {en: "PV inverters on the generator input, phase C", ru: "Солнечные инверторы на входе генератора, фаза C"}}
        loadPowerA: {address: 817, type: uint16, unit: W, title: {en: "Load power, phase A", ru: "Мощность нагрузки, фаза A"}}
        loadPowerB: {address: 818, type: uint16, unit: W, title: {en: "Load power, phase B", ru: "Мощность нагрузки, фаза B"}}
        loadPowerC: {address: 819, type: uint16, unit: W, title: {en: "Load power, phase C", ru: "Мощность нагрузки, фаза C"}}
        gridPowerA: {address: 820, type: int16, unit: W, title: {en: "Power from the grid, phase A", ru: "Мощность из сети, фаза A"}}
        gridPowerB: {address: 821, type: int16, unit: W, title: {en: "Power from the grid, phase B", ru: "Мощность из сети, фаза B"}}
        gridPowerC: {address: 822, type: int16, unit: W, title: {en: "Power from the grid, phase C", ru: "Мощность из сети, фаза C"}}
        generatorPowerA: {address: 823, type: int16, unit: W, title: {en: "Generator power, phase A", ru: "Мощность генератора, фаза A"}}
        generatorPowerB: {address: 824, type: int16, unit: W, title: {en: "Generator power, phase B", ru: "Мощность генератора, фаза B"}}
        generatorPowerC: {address: 825, type: int16, unit: W, title: {en: "Generator power, phase C", ru: "Мощность генератора, фаза C"}}

    - table: holding
      when: above32kW
      points:
        pvOnOutputPowerA: {address: 884, type: uint32, unit: W, title: {en: "PV inverters on the output, phase A", ru: "Солнечные инверторы на выходе, фаза A"}}
        pvOnOutputPowerB: {address: 886, type: uint32, unit: W, title: {en: "PV inverters on the output, phase B", ru: "Солнечные инверторы на выходе, фаза B"}}
        pvOnOutputPowerC: {address: 888, type: uint32, unit: W, title: {en: "PV inverters on the output, phase C", ru: "Солнечные инверторы на выходе, фаза C"}}
        pvOnGridPowerA: {address: 890, type: uint32, unit: W, title: {en: "PV inverters on the grid input, phase A", ru: "Солнечные инверторы на сетевом входе, фаза A"}}
        pvOnGridPowerB: {address: 892, type: uint32, unit: W, title: {en: "PV inverters on the grid input, phase B", ru: "Солнечные инверторы на сетевом входе, фаза B"}}
        pvOnGridPowerC: {address: 894, type: uint32, unit: W, title: {en: "PV inverters on the grid input, phase C", ru: "Солнечные инверторы на сетевом входе, фаза C"}}
        pvOnGeneratorPowerA: {address: 896, type: uint32, unit: W, title: {en: "PV inverters on the generator input, phase A", ru: "Солнечные инверторы на входе генератора, фаза A"}}
        pvOnGeneratorPowerB: {address: 898, type: uint32, unit: W, title: {en: "PV inverters on the generator input, phase B", ru: "Солнечные инверторы на входе генератора, фаза B"}}
        pvOnGeneratorPowerC: {address: 900, type: uint32, unit: W, title: {en: "PV inverters on the generator input, phase C", ru: "Солнечные инверторы на входе генератора, фаза C"}}
        loadPowerA: {address: 902, type: uint32, unit: W, title: {en: "Load power, phase A", ru: "Мощность нагрузки, фаза A"}}
        loadPowerB: {address: 904, type: uint32, unit: W, title: {en: "Load power, phase B", ru: "Мощность нагрузки, фаза B"}}
        loadPowerC: {address: 906, type: uint32, unit: W, title: {en: "Load power, phase C", ru: "Мощность нагрузки, фаза C"}}
        gridPowerA: {address: 908, type: int32, unit: W, title: {en: "Power from the grid, phase A", ru: "Мощность из сети, фаза A"}}
        gridPowerB: {address: 910, type: int32, unit: W, title: {en: "Power from the grid, phase B", ru: "Мощность из сети, фаза B"}}
        gridPowerC: {address: 912, type: int32, unit: W, title: {en: "Power from the grid, phase C", ru: "Мощность из сети, фаза C"}}
        generatorPowerA: {address: 914, type: int32, unit: W, title: {en: "Generator power, phase A", ru: "Мощность генератора, фаза A"}}
        generatorPowerB: {address: 916, type: int32, unit: W, title: {en: "Generator power, phase B", ru: "Мощность генератора, фаза B"}}
        generatorPowerC: {address: 918, type: int32, unit: W, title: {en: "Generator power, phase C", ru: "Мощность генератора, фаза C"}}

    - table: holding
      points:
        gridPower: {formula: gridPowerA + gridPowerB + gridPowerC, unit: W, title: {en: Power from the grid, ru: Мощность из сети}}
        loadPower: {formula: loadPowerA + loadPowerB + loadPowerC, unit: W, title: {en: Load power, ru: Мощность нагрузки}}
        generatorPower: {formula: generatorPowerA + generatorPowerB + generatorPowerC, unit: W, title: {en: Generator power, ru: Мощность генератора}}
        pvAcPower: {formula: pvOnOutputPowerA + pvOnOutputPowerB + pvOnOutputPowerC + pvOnGridPowerA + pvOnGridPowerB + pvOnGridPowerC + pvOnGeneratorPowerA + pvOnGeneratorPowerB + pvOnGeneratorPowerC, unit: W, title: {en: Power of all PV inverters, ru: Мощность всех солнечных инверторов}}
        pvPower: {formula: pvDcPower + pvAcPower, unit: W, title: {en: PV power, ru: Мощность солнечных панелей}}

    - table: holding
      points:
        batteryVoltage: {address: 840, scale: 0.1, simulate: 52, unit: V, title: {en: Battery voltage, ru: Напряжение батареи}}
        batteryCurrent: {address: 841, type: int16, scale: 0.1, formula: abs(raw) * sign(batteryPower), unit: A, title: {en: Current from the battery, ru: Ток от батареи}}
        # The GX lets a power beyond 16 bits wrap round, and has no longer register for the battery's.
        rawBatteryCurrent: {address: 841, type: int16, scale: 0.1, hidden: true}
        batteryWraps: {formula: "abs(batteryVoltage * rawBatteryCurrent) > 32700 ? 1 : 0", hidden: true}
        batteryPower: {address: 842, type: int16, scale: -1, status: {point: batteryWraps, codes: {1: overflow}, optional: true}, unit: W, title: {en: Power from the battery, ru: Мощность от батареи}}
        batteryLevel: {address: 843, unit: "%", title: {en: Battery charge level, ru: Уровень заряда батареи}}
        batteryState: {address: 844, enum: {0: idle, 1: charging, 2: discharging}, simulate: discharging, title: {en: Battery state, ru: Состояние батареи}}
        batteryConsumed: {address: 845, scale: 0.1, unit: Ah, title: {en: Charge taken from the battery, ru: "Заряд, взятый из батареи"}}
        batteryTimeLeft: {address: 846, scale: 100, simulate: 36000, unit: s, title: {en: Time until the battery is empty, ru: Время до разряда батареи}}
        pvDcPower: {address: 850, unit: W, title: {en: PV power of the DC chargers, ru: Мощность панелей на контроллерах заряда}}
        pvDcCurrent: {address: 851, type: int16, scale: 0.1, unit: A, title: {en: Current of the DC chargers, ru: Ток контроллеров заряда}}
        chargePower: {address: 855, unit: W, title: {en: Power of the AC chargers, ru: Мощность сетевых зарядных устройств}}
        dcLoadPower: {address: 860, type: int16, unit: W, title: {en: Power of the DC loads, ru: Мощность нагрузок постоянного тока}}
        vebusCurrent: {address: 865, type: int16, scale: 0.1, unit: A, title: {en: VE.Bus charge current, ru: Ток заряда VE.Bus}}
        vebusPower: {address: 866, type: int16, unit: W, title: {en: VE.Bus charge power, ru: Мощность заряда VE.Bus}}
