"""Prints, as JSON, an ASDU of each type that scapy knows, with IEC 104's field sizes."""
import json

from scapy.contrib.scada.iec104 import IEC104_I_Message_SingleIOA, IEC104_IO_WITH_IOA_CLASSES

FIELDS = dict(
    information_object_address=0x030201, nt=1,
    spi_value=1, dpi_value=2, value=37, bsi=0x12343412, normed_value=-16384, scaled_value=-123, counter_value=70000,
    es=1, sl2=1, gs=1, cl3=1, st_16=1, st_1=1, scs=1, dcs=2, rcs=1, coi=2, qoi=21, rqt=5, qrp=1, qpa=3, fbp=0x55AA, tsc=7,
    sec_milli=45600, minutes=51, hours=3, day_of_month=31, month=5, year=18,
)

asdus = {}
for type_id, object_class in IEC104_IO_WITH_IOA_CLASSES.items():
    if type_id < 120:
        names = {field.name for field in object_class.fields_desc}
        one = object_class(**{name: value for name, value in FIELDS.items() if name in names})
        message = IEC104_I_Message_SingleIOA(type_id=type_id, cot=3, common_asdu_address=1, io=[one])
        asdus[type_id] = bytes(message)[6:].hex()
print(json.dumps(asdus))
