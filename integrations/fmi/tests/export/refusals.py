"""An importer's mistakes."""

import ctypes
import time
from concurrent.futures import ThreadPoolExecutor
from math import inf, nan

from fmpy.fmi1 import FMICallException

from harness import Case


class Refusals(Case):
    def test_calls_in_the_wrong_mode(self):
        unit = self.instance("rain_gauge")
        for call in [lambda: unit.doStep(0, 1), unit.exitInitializationMode, unit.terminate, lambda: unit["tips"]]:
            self.refused(unit, "before fmi3EnterInitializationMode", call)
        unit.enterInitializationMode()
        self.refused(unit, "in initialization mode", unit.doStep, 0, 1)
        unit.exitInitializationMode()
        self.refused(unit, "in step mode", unit.enterInitializationMode)
        self.refused(unit, "`bucket` cannot be set in step mode", unit.__setitem__, "bucket", 1)
        self.refused(unit, "no event mode", unit.enterEventMode)
        unit.terminate()
        self.refused(unit, "`rain` cannot be set after", unit.__setitem__, "rain", 1)

    def test_wrong_variables_change_nothing(self):
        unit = self.instance("rain_gauge")
        rain = unit.variables["rain"].valueReference
        self.refused(unit, "no variable has the value reference 99", unit.setFloat64, [rain, 99], [1, 1])
        self.refused(unit, "`rain` has the type Float64, not Int32", unit.getInt32, [rain])
        self.refused(unit, "2 value references, but 1 values", unit.setFloat64, [rain, rain], [1])
        self.refused(unit, "`tips` is neither a parameter nor an input", unit.__setitem__, "tips", 1)
        self.assertEqual(unit["rain"], 0)
        echo = self.instance("test_echo")
        self.refused(echo, "NaN is out of range for `period`", echo.__setitem__, "period", nan)

    def test_wrong_times_change_nothing(self):
        unit = self.instance("rain_gauge")
        for start, stop in [(nan, None), (-inf, 0), (2, 1), (0, nan)]:
            self.refused(unit, "a run cannot go", unit.enterInitializationMode, None, start, stop)
        unit.begin(2, 10, rain=1)
        for start, size in [(2, 0), (2, -1), (2, nan), (2, inf), (nan, 1)]:
            self.refused(unit, "not positive and finite", unit.doStep, start, size)
        self.refused(unit, "the step begins at 3, but the unit is at 2", unit.doStep, 3, 1)
        self.refused(unit, "after the stop time 10", unit.doStep, 2, 9)
        unit.doStep(2, 8)
        self.assertEqual(unit["tips"], 32)

    def test_null_pointers(self):
        unit = self.instance("test_echo").begin()
        at = (ctypes.c_uint32 * 1)(unit.variables["command"].valueReference)
        for call, arguments in [
            (unit.fmi3GetFloat64, [None, 1, (ctypes.c_double * 1)(), 1]),
            (unit.fmi3GetFloat64, [at, 1, None, 1]),
            (unit.fmi3SetInt8, [at, 1, None, 1]),
            (unit.fmi3SetString, [at, 1, (ctypes.c_char_p * 1)(), 1]),
            (unit.fmi3GetBinary, [at, 1, None, None, 1]),
            (unit.fmi3DoStep, [0, 1, True, None, None, None, None]),
            (unit.fmi3GetFMUState, [None]),
            (unit.fmi3SerializedFMUStateSize, [unit.getFMUState(), None]),
            (unit.fmi3DeserializeFMUState, [None, 8, None]),
            (unit.fmi3SetDebugLogging, [True, 1, None]),
        ]:
            self.refused(unit, "is a null pointer", call, unit.component, *arguments)
        self.assertEqual(unit.fmi3GetFloat64(unit.component, None, 0, None, 0), 0)

    def test_a_model_that_cannot_start_or_go_on(self):
        for name, start, values, cause in [
            ("test_local", 0, {"clocks": 0}, "the model cannot be built: a shop needs a clock"),
            ("test_echo", 0, {"period": -1}, "`clock`"),
            ("test_echo", 0, {"period": 0}, "50 rounds"),
            ("test_echo", 0, {"command": "panic"}, "a spring broke"),
            ("test_echo", 1e10, {}, "outside the range of `Ticks`"),
        ]:
            unit = self.instance(name)
            self.refused(unit, cause, lambda: unit.begin(start, **values))
            unit.reset()
            unit.begin().doStep(0, 1)
            self.assertEqual(unit["ticks"], 1 if name == "test_local" else 10)

    def test_instantiation(self):
        for token, options, cause in [("other", {}, "token is \"other\""), (None, {"eventModeUsed": True}, "event mode")]:
            unit = self.load("rain_gauge")
            unit.guid = token or unit.guid
            self.assertRaisesRegex(Exception, "Failed to instantiate", unit.open, **options)
            self.assertIn(cause, unit.log[0][1])

    def test_another_thread_if_the_model_is_not_send(self):
        unit = self.instance("test_local").begin()
        with ThreadPoolExecutor() as pool:
            self.refused(unit, "not `Send`", lambda: pool.submit(unit.doStep, 0, 1).result())
        self.assertEqual(unit["time"], 0)

    def test_a_thread_may_outlive_the_library(self):
        unit = self.load("test_local")
        with ThreadPoolExecutor(1) as pool:
            pool.submit(unit.open).result()
            self.assertEqual(pool.submit(lambda: unit.begin().doStep(0, 1)[3]).result(), 1)
            pool.submit(unit.freeInstance).result()
        time.sleep(0.1)  # The thread's destructors run after it has been joined.

    def test_the_log_can_be_turned_off(self):
        unit = self.instance("rain_gauge")
        self.refused(unit, 'not "logAll"', unit.setDebugLogging, True, ["logAll"])
        unit.setDebugLogging(False, ["logStatusError"])
        self.assertRaises(FMICallException, unit.terminate)
        self.assertEqual(len(unit.log), 1)
