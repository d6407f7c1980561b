"""Getting, setting and serialising the state."""

import ctypes

from harness import Case


class States(Case):
    def gauge(self):
        """At the time 5 it has tipped twice and is half full, and heavier rain is set but not yet sent."""
        unit = self.instance("rain_gauge").begin(bucket=2, rain=1)
        unit.doStep(0, 5)
        unit["rain"] = 4
        return unit

    def goes_on(self, unit):
        self.assertEqual([unit[name] for name in ["time", "bucket", "tips", "last_tip"]], [5, 2, 2, 4])
        unit.doStep(5, 1)
        self.assertEqual((unit["tips"], unit["last_tip"]), (4, 5.75))

    def test_a_state_can_be_set_again_and_again(self):
        unit = self.gauge()
        state = unit.getFMUState()
        for _ in range(2):
            self.goes_on(unit)
            unit.setFMUState(state)
        unit.reset()
        unit.setFMUState(state)
        self.goes_on(unit)

    def test_bytes_carry_a_state_to_another_instance(self):
        unit = self.gauge()
        data = unit.serializeFMUState(unit.getFMUState())
        for other in [self.instance("rain_gauge"), self.instance("rain_gauge").begin(9, bucket=7)]:
            other.setFMUState(other.deserializeFMUState(data))
            self.goes_on(other)

    def test_a_state_from_before_the_run_can_begin_another(self):
        unit = self.instance("rain_gauge")
        unit["rain"] = 1
        data = unit.serializeFMUState(unit.getFMUState())
        unit.begin(rain=8).doStep(0, 1)
        unit.setFMUState(unit.deserializeFMUState(data))
        unit.begin(bucket=0.5).doStep(0, 1)
        self.assertEqual(unit["tips"], 2)

    def test_a_state_can_be_overwritten_and_freed(self):
        unit = self.gauge()
        state = unit.getFMUState()
        unit.serializeFMUState(state)
        unit.doStep(5, 1)
        unit.fmi3GetFMUState(unit.component, ctypes.byref(state))
        unit.doStep(6, 1)
        unit.setFMUState(unit.deserializeFMUState(unit.serializeFMUState(state)))
        self.assertEqual((unit["time"], unit["tips"]), (6, 4))
        stale = ctypes.c_void_p(state.value)
        for _ in range(2):
            unit.freeFMUState(state)
            self.assertIsNone(state.value)
        for wrong in [stale, state, self.gauge().getFMUState()]:
            self.refused(unit, "null, has been freed, or belongs to another instance", unit.setFMUState, wrong)

    def test_a_state_ends_a_failure(self):
        unit = self.instance("test_echo").begin()
        unit.doStep(0, 0.25)
        state = unit.getFMUState()
        for command, cause in [("fail", "100% out of order"), ("panic", "the model panicked: a spring broke")]:
            unit["command"] = command
            self.refused(unit, cause, unit.doStep, 0.25, 1)
            self.refused(unit, "after the model has failed", unit.doStep, 0.25, 1)
            self.refused(unit, "after the model has failed", unit.getFMUState)
            self.assertEqual(unit["ticks"], 2)
            unit.setFMUState(state)
        unit.doStep(0.25, 1)
        self.assertEqual((unit["ticks"], unit["tick"]), (12, 1.2))

    def test_wrong_bytes_are_refused(self):
        unit = self.gauge()
        data = unit.serializeFMUState(unit.getFMUState())
        for at in range(len(data)):
            for damaged in [data[:at], data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]]:
                self.refused(unit, "cut short or damaged", unit.deserializeFMUState, damaged)
        room = (ctypes.c_ubyte * 4)()
        self.refused(unit, "bytes, not 4", unit.fmi3SerializeFMUState, unit.component, unit.getFMUState(), room, 4)
        other = self.instance("test_echo")
        self.refused(other, "from another unit", other.deserializeFMUState, data)
        self.goes_on(unit)

    def test_a_state_that_would_not_read_back_is_not_serialised(self):
        unit = self.instance("test_echo").begin(command="lose")
        self.refused(unit, "state.clock.lossy", unit.serializeFMUState, unit.getFMUState())

    def test_a_unit_without_the_capability_says_so(self):
        unit = self.instance("test_local").begin()
        self.refused(unit, "not exported as `restorable()`", unit.getFMUState)
        self.refused(unit, "not exported as `serializable()`", unit.deserializeFMUState, b"state")
