format: 1
id: chint-dtsu666
title: {en: DTSU666 three-phase meter, ru: Трёхфазный счётчик DTSU666}
maker: Chint
kind: meter
line: {baudRate: 9600, dataBits: 8, parity: none, stopBits: 2}

settings:
  energyAddress:
    title: {en: Address of the energy counters, ru: Адрес счётчиков энергии}
    type: choice
    default: 0x101E
    options: [{value: 0x101E, title: "0x101E"}, {value: 0x401E, title: "0x401E (2016)"}]
    assumed: true

modbus:
  functions: [3, 16]
  match: {programmingCode: 701}

  # The meter gives its secondary side. The ratios are polled too, so that a change at its keys counts at once.
  groups:
    - table: holding
      type: int16
      points:
        programmingCode: {address: 1, hidden: true, poll: false, serve: 701}
        currentRatio: {address: 6, invalid: {0: invalid}, serve: 1, title: {en: Current transformer ratio, ru: Коэффициент трансформации тока}}
        voltageRatio: {address: 7, scale: 0.1, invalid: {0: invalid}, serve: 1, title: {en: Voltage transformer ratio, ru: Коэффициент трансформации напряжения}}

    - table: holding
      type: float32
      scale: 0.1
      formula: raw * voltageRatio
      points:
        voltageAB: {address: 0x2000, unit: V, simulate: {min: 395, max: 402}, title: {en: Voltage between phases A and B, ru: Напряжение между фазами A и B}}
        voltageBC: {address: 0x2002, unit: V, simulate: {min: 395, max: 402}, title: {en: Voltage between phases B and C, ru: Напряжение между фазами B и C}}
        voltageCA: {address: 0x2004, unit: V, simulate: {min: 395, max: 402}, title: {en: Voltage between phases C and A, ru: Напряжение между фазами C и A}}
        voltageA: {address: 0x2006, unit: V, title: {en: Voltage of phase A, ru: Напряжение фазы A}}
        voltageB: {address: 0x2008, unit: V, title: {en: Voltage of phase B, ru: Напряжение фазы B}}
        voltageC: {address: 0x200A, unit: V, title: {en: Voltage of phase C, ru: Напряжение фазы C}}

    - table: holding
      type: float32
      scale: 0.001
      formula: raw * currentRatio
      points:
        currentA: {address: 0x200C, unit: A, title: {en: Current of phase A, ru: Ток фазы A}}
        currentB: {address: 0x200E, unit: A, title: {en: Current of phase B, ru: Ток фазы B}}
        currentC: {address: 0x2010, unit: A, title: {en: Current of phase C, ru: Ток фазы C}}

    - table: holding
      type: float32
      scale: 0.1
      formula: raw * voltageRatio * currentRatio
      points:
        activePower: {address: 0x2012, unit: W, simulate: {min: 2550, max: 2670}, title: {en: Active power, ru: Активная мощность}}
        activePowerA: {address: 0x2014, unit: W, simulate: {min: 850, max: 890}, title: {en: Active power of phase A, ru: Активная мощность фазы A}}
        activePowerB: {address: 0x2016, unit: W, simulate: {min: 850, max: 890}, title: {en: Active power of phase B, ru: Активная мощность фазы B}}
        activePowerC: {address: 0x2018, unit: W, simulate: {min: 850, max: 890}, title: {en: Active power of phase C, ru: Активная мощность фазы C}}
        reactivePower: {address: 0x201A, unit: var, simulate: {min: 840, max: 900}, title: {en: Reactive power, ru: Реактивная мощность}}
        reactivePowerA: {address: 0x201C, unit: var, simulate: {min: 280, max: 300}, title: {en: Reactive power of phase A, ru: Реактивная мощность фазы A}}
        reactivePowerB: {address: 0x201E, unit: var, simulate: {min: 280, max: 300}, title: {en: Reactive power of phase B, ru: Реактивная мощность фазы B}}
        reactivePowerC: {address: 0x2020, unit: var, simulate: {min: 280, max: 300}, title: {en: Reactive power of phase C, ru: Реактивная мощность фазы C}}

    - table: holding
      type: float32
      scale: 0.001
      simulate: {min: 0.94, max: 0.96}
      points:
        powerFactor: {address: 0x202A, title: {en: Power factor, ru: Коэффициент мощности}}
        powerFactorA: {address: 0x202C, title: {en: Power factor of phase A, ru: Коэффициент мощности фазы A}}
        powerFactorB: {address: 0x202E, title: {en: Power factor of phase B, ru: Коэффициент мощности фазы B}}
        powerFactorC: {address: 0x2030, title: {en: Power factor of phase C, ru: Коэффициент мощности фазы C}}

    - table: holding
      type: float32
      points:
        frequency: {address: 0x2044, unit: Hz, scale: 0.01, title: {en: Frequency, ru: Частота}}

    - table: holding
      type: float32
      formula: raw * voltageRatio * currentRatio
      points:
        importEnergy: {address: =energyAddress, unit: kWh, title: {en: Imported energy, ru: Принятая энергия}}
        exportEnergy: {address: =energyAddress + 10, unit: kWh, title: {en: Exported energy, ru: Отданная энергия}}

    - table: holding
      type: float32
      when: energyAddress == 0x101E
      formula: raw * voltageRatio * currentRatio
      points:
        importEnergyA: {address: 0x1020, unit: kWh, title: {en: Imported energy of phase A, ru: Принятая энергия фазы A}}
        importEnergyB: {address: 0x1022, unit: kWh, title: {en: Imported energy of phase B, ru: Принятая энергия фазы B}}
        importEnergyC: {address: 0x1024, unit: kWh, title: {en: Imported energy of phase C, ru: Принятая энергия фазы C}}
        exportEnergyA: {address: 0x102A, unit: kWh, title: {en: Exported energy of phase A, ru: Отданная энергия фазы A}}
        exportEnergyB: {address: 0x102C, unit: kWh, title: {en: Exported energy of phase B, ru: Отданная энергия фазы B}}
        exportEnergyC: {address: 0x102E, unit: kWh, title: {en: Exported energy of phase C, ru: Отданная энергия фазы C}}

    - table: holding
      type: float32
      when: energyAddress == 0x401E
      formula: raw * voltageRatio * currentRatio
      repeat: {count: 4, step: 10}
      points:
        reactiveEnergyQ$n: {address: 0x4032, unit: kvarh, poll: false, title: {en: Reactive energy in quadrant $n, ru: Реактивная энергия в квадранте $n}}
