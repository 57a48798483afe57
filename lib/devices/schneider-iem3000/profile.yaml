format: 1
id: schneider-iem3000
title: {en: iEM3000 three-phase meters, ru: Трёхфазные счётчики iEM3000}
maker: Schneider Electric
kind: meter
line: {baudRate: 19200, dataBits: 8, parity: even, stopBits: 1}

modbus:
  unitId: 1
  functions: [3, 16]
  identify: [modelName, serialNumber]
  match: {modelName: iEM3*}

  groups:
    - table: holding
      type: float32
      points:
        currentA: {address: 2999, unit: A, title: {en: Current of phase A, ru: Ток фазы A}}
        currentB: {address: 3001, unit: A, title: {en: Current of phase B, ru: Ток фазы B}}
        currentC: {address: 3003, unit: A, title: {en: Current of phase C, ru: Ток фазы C}}
        averageCurrent: {address: 3009, unit: A, title: {en: Average of the phase currents, ru: Средний фазный ток}}
        voltageAB: {address: 3019, unit: V, simulate: {min: 395, max: 402}, title: {en: Voltage between phases A and B, ru: Напряжение между фазами A и B}}
        voltageBC: {address: 3021, unit: V, simulate: {min: 395, max: 402}, title: {en: Voltage between phases B and C, ru: Напряжение между фазами B и C}}
        voltageCA: {address: 3023, unit: V, simulate: {min: 395, max: 402}, title: {en: Voltage between phases C and A, ru: Напряжение между фазами C и A}}
        voltageA: {address: 3027, unit: V, title: {en: Voltage of phase A, ru: Напряжение фазы A}}
        voltageB: {address: 3029, unit: V, title: {en: Voltage of phase B, ru: Напряжение фазы B}}
        voltageC: {address: 3031, unit: V, title: {en: Voltage of phase C, ru: Напряжение фазы C}}
        averageVoltage: {address: 3035, unit: V, title: {en: Average of the phase voltages, ru: Среднее фазное напряжение}}
        # Beyond ±1 the register is no power factor.
        powerFactor: {address: 3083, formula: "abs(raw) <= 1 ? raw : activePower / apparentPower", decimals: 4, simulate: {min: 0.94, max: 0.96}, title: {en: Power factor, ru: Коэффициент мощности}}
        frequency: {address: 3109, unit: Hz, title: {en: Frequency, ru: Частота}}

    - table: holding
      type: float32
      scale: 1000
      points:
        activePowerA: {address: 3053, unit: W, simulate: {min: 850, max: 890}, title: {en: Active power of phase A, ru: Активная мощность фазы A}}
        activePowerB: {address: 3055, unit: W, simulate: {min: 850, max: 890}, title: {en: Active power of phase B, ru: Активная мощность фазы B}}
        activePowerC: {address: 3057, unit: W, simulate: {min: 850, max: 890}, title: {en: Active power of phase C, ru: Активная мощность фазы C}}
        activePower: {address: 3059, unit: W, simulate: {min: 2550, max: 2670}, title: {en: Active power, ru: Активная мощность}}
        reactivePower: {address: 3067, unit: var, simulate: {min: 840, max: 900}, title: {en: Reactive power, ru: Реактивная мощность}}
        apparentPower: {address: 3075, unit: VA, simulate: {min: 2690, max: 2820}, title: {en: Apparent power, ru: Полная мощность}}

    - table: holding
      type: int64
      scale: 0.001
      points:
        importEnergy: {address: 3203, unit: kWh, title: {en: Imported energy, ru: Принятая энергия}}
        exportEnergy: {address: 3207, unit: kWh, title: {en: Exported energy, ru: Отданная энергия}}
        importReactiveEnergy: {address: 3219, unit: kvarh, title: {en: Imported reactive energy, ru: Принятая реактивная энергия}}
        exportReactiveEnergy: {address: 3223, unit: kvarh, title: {en: Exported reactive energy, ru: Отданная реактивная энергия}}
        importEnergyA: {address: 3517, unit: kWh, title: {en: Imported energy of phase A, ru: Принятая энергия фазы A}}
        importEnergyB: {address: 3521, unit: kWh, title: {en: Imported energy of phase B, ru: Принятая энергия фазы B}}
        importEnergyC: {address: 3525, unit: kWh, title: {en: Imported energy of phase C, ru: Принятая энергия фазы C}}

    - table: holding
      poll: false
      points:
        modelName: {address: 49, type: string, length: 20, serve: iEM3255, title: {en: Model, ru: Модель}}
        serialNumber: {address: 129, type: uint32, title: {en: Serial number, ru: Серийный номер}}
