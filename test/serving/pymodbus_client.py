# Asks a server every standard function, and prints the results as JSON: FRAMING (PORT | PATH)
import json
import sys

from pymodbus.client import ModbusSerialClient, ModbusTcpClient
from pymodbus.mei_message import ReadDeviceInformationRequest
from pymodbus.register_read_message import ReadWriteMultipleRegistersRequest
from pymodbus.register_write_message import MaskWriteRegisterRequest
from pymodbus.transaction import ModbusAsciiFramer, ModbusRtuFramer, ModbusSocketFramer

framer = {"tcp": ModbusSocketFramer, "rtu": ModbusRtuFramer, "ascii": ModbusAsciiFramer}[sys.argv[1]]
place = sys.argv[2]
if place.isdigit():
    client = ModbusTcpClient("127.0.0.1", port=int(place), framer=framer, timeout=5)
else:
    client = ModbusSerialClient(place, framer=framer, baudrate=9600, timeout=5)
client.connect()

both = ReadWriteMultipleRegistersRequest(read_address=3, read_count=4, write_address=3, write_registers=[999], unit=1)
results = {
    "holding": client.read_holding_registers(0, 7, slave=1).registers,
    "input": client.read_input_registers(0, 2, slave=1).registers,
    "discrete": client.read_discrete_inputs(0, 1, slave=1).bits[0],
    "writeFailed": [
        client.write_coils(0, [False, True], slave=1).isError(),
        client.write_coil(2, False, slave=1).isError(),
        client.write_register(3, 8, slave=1).isError(),
        client.write_registers(4, [2, 3], slave=1).isError(),
        client.execute(MaskWriteRegisterRequest(6, 0xFFFD, 2, unit=1)).isError(),
    ],
    "coils": client.read_coils(0, 3, slave=1).bits[:3],
    "written": client.execute(both).registers,
    "exception": client.read_holding_registers(7, 1, slave=1).exception_code,
    "product": client.execute(ReadDeviceInformationRequest(unit=1)).information[1].decode(),
}
print(json.dumps(results))
