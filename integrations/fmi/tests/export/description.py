"""The archive and its description, as FMPy reads them."""

import ctypes

import fmpy
from fmpy.fmi3 import FMU3Slave
from fmpy.validation import validate_fmu

from harness import Case, path


class Description(Case):
    def test_every_unit_is_valid(self):
        for unit in ["rain_gauge", "test_echo", "test_local"]:
            self.assertEqual(validate_fmu(path(unit)), [])

    def test_text_is_escaped(self):
        description = fmpy.read_model_description(path("test_echo"))
        self.assertEqual(description.modelName, '2 "echo" & <co>')
        self.assertEqual(description.description, '<!-- "all" & more -->')
        variables = {each.name: each for each in description.modelVariables}
        odd = variables["a<b> & \"c\" 'd' é"]
        self.assertEqual((odd.description, odd.unit), ("one\n\ttwo ]]> &amp;", "<m>"))
        starts = [variables[name + "_in"].start for name in ["float32", "float64", "string", "binary"]]
        self.assertEqual(starts, ["0.1", "-INF", "<é>\n", "00ab"])

    def test_the_capabilities_are_those_of_the_model(self):
        for unit, expected in [("rain_gauge", True), ("test_local", False)]:
            flags = fmpy.read_model_description(path(unit)).coSimulation
            self.assertEqual((flags.canGetAndSetFMUstate, flags.canSerializeFMUstate), (expected, expected))

    def test_every_function_is_there_and_refuses_a_null_instance(self):
        unit = self.load("rain_gauge")
        names = [name for name in dir(FMU3Slave) if name.startswith("fmi3")]
        self.assertEqual(len(names), 75)
        for name in names:
            function = getattr(unit.dll, name)
            result = function(*[kind() for kind in function.argtypes])
            if function.restype is ctypes.c_int:
                self.assertEqual(result, 3, name)
            else:
                self.assertEqual(result, b"3.0" if name == "fmi3GetVersion" else None, name)
