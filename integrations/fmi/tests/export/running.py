"""Runs, against values in closed form."""

from concurrent.futures import ThreadPoolExecutor

import fmpy
import numpy

from harness import Case, path


class Running(Case):
    def test_the_gauge_tips_once_for_each_bucket_of_rain(self):
        # 0.375 mm/s from the time 10 until 18, and then 2 mm/s.
        rain = numpy.array([(10, 0.375), (18, 0.375), (18, 2), (30, 2)], dtype=[("time", "f8"), ("rain", "f8")])
        rows = fmpy.simulate_fmu(
            path("rain_gauge"), start_time=10, stop_time=30, output_interval=1, input=rain, start_values={"bucket": 0.7}
        )
        self.assertEqual(sorted(set(rows["time"])), list(range(10, 31)))
        for row in rows:
            fallen = 0.375 * (min(row["time"], 18) - 10) + 2 * max(row["time"] - 18, 0)
            tips = int(fallen / 0.7 + 1e-9)
            if abs(fallen - tips * 0.7) < 1e-9:
                continue  # Rounding decides on which side of the communication point the tip falls.
            full = tips * 0.7
            last_tip = 0 if tips == 0 else 10 + full / 0.375 if full <= 3 else 18 + (full - 3) / 2
            self.assertEqual(row["tips"], tips)
            self.assertAlmostEqual(row["last_tip"], last_tip)

    def test_ticks_fall_exactly_on_decimal_communication_points(self):
        for start in [0.0, -0.7, 1000.0]:
            unit = self.instance("test_echo").begin(start)
            self.assertEqual(unit["tick"], -1)
            for step in range(50):
                unit.doStep(start + step * 0.1, 0.1)
                self.assertEqual(unit["ticks"], step + 1)
                self.assertAlmostEqual(unit["tick"], start + (step + 1) * 0.1, 9)
                self.assertAlmostEqual(unit["time"], unit["tick"], 9)

    def test_an_event_on_a_communication_point_comes_before_the_input(self):
        unit = self.instance("rain_gauge").begin(rain=0.25)
        unit.doStep(0, 1)
        self.assertEqual((unit["tips"], unit["last_tip"]), (1, 1))
        unit["rain"] = 0.125
        unit.doStep(1, 3)
        self.assertEqual((unit["tips"], unit["last_tip"]), (2, 3))

    def test_a_step_that_all_but_reaches_the_stop_time_ends_on_it(self):
        unit = self.instance("rain_gauge").begin(stop=0.8, bucket=0.8, rain=1)
        unit.doStep(0, 0.7)
        unit.doStep(0.7, 0.1)
        self.assertEqual((unit["time"], unit["tips"]), (0.8, 1))

    def test_an_input_sends_at_the_start_and_on_each_change(self):
        unit = self.instance("test_echo").begin()
        self.assertEqual(unit["commands"], 1)
        for time, (values, commands) in enumerate([([], 1), ([""], 1), (["a", "b"], 2), (["c", "b"], 2), (["c"], 3)]):
            for value in values:
                unit["command"] = value
            unit.doStep(time, 1)
            self.assertEqual(unit["commands"], commands)

    def test_every_type_goes_in_and_comes_out(self):
        unit = self.instance("test_echo").begin()
        self.assertEqual([unit["int16_out"], unit["string_out"], unit["binary_out"]], [-16, "<é>\n", b"\0\xab"])
        values = {"float32": 2.5, "float64": 1e-300, "boolean": False, "string": "ß%s", "binary": b"\1\0\2"}
        for bits in [8, 16, 32, 64]:
            values |= {f"int{bits}": -(2 ** (bits - 1)), f"uint{bits}": 2**bits - 1}
        for name, value in values.items():
            unit[name + "_in"] = value
            self.assertNotEqual(unit[name + "_out"], value)
        for time in range(2):
            unit.doStep(time, 1)
            self.assertEqual({name: unit[name + "_out"] for name in values}, values)

    def test_outputs_follow_the_values_in_initialization_mode(self):
        unit = self.instance("test_echo")
        unit.enterInitializationMode()
        self.assertEqual(unit["int8_out"], -8)
        unit["int8_in"], unit["period"] = 5, 0.5
        self.assertEqual(unit["int8_out"], 5)
        unit.exitInitializationMode()
        unit.doStep(0, 2)
        self.assertEqual((unit["ticks"], unit["commands"]), (4, 1))

    def test_the_seed_and_the_replication_select_the_stream(self):
        pairs = [(0, 0), (1, 0), (0, 1), (1, 0)]
        streams = [self.instance("test_echo").begin(seed=s, replication=r)["stream"] for s, r in pairs]
        self.assertEqual((len(set(streams)), streams[1]), (3, streams[3]))

    def test_a_stop_terminates_the_simulation_at_its_time(self):
        unit = self.instance("test_echo").begin(last_tick=13)
        self.assertEqual(unit.doStep(0, 1), (False, False, False, 1))
        self.assertEqual(unit.doStep(1, 1), (False, True, False, 1.3))
        self.assertEqual(unit["ticks"], 13)
        self.refused(unit, "after the unit has terminated", unit.doStep, 1.3, 1)
        unit.terminate()
        self.assertEqual(self.instance("test_echo").begin(4, command="stop").doStep(4, 1), (False, True, False, 4))

    def test_a_reset_brings_back_the_start_values(self):
        unit = self.instance("rain_gauge").begin(bucket=1, rain=1)
        unit.doStep(0, 5)
        unit.reset()
        self.assertEqual((unit["bucket"], unit["rain"]), (0.25, 0))
        unit.begin(-2, rain=1).doStep(-2, 1)
        self.assertEqual((unit["tips"], unit["last_tip"]), (4, -1))

    def test_instances_run_apart_on_other_threads(self):
        def run(unit):
            for time in range(100):
                unit.doStep(time, 1)
            return unit["tips"]

        units = [self.instance("rain_gauge").begin(rain=rain) for rain in [1, 2, 4]]
        with ThreadPoolExecutor() as pool:
            self.assertEqual(list(pool.map(run, units)), [400, 800, 1600])

    def test_parameters_can_decide_the_structure(self):
        unit = self.instance("test_local").begin(clocks=3)
        unit.doStep(0, 12)
        self.assertEqual(unit["ticks"], 12 // 1 + 12 // 2 + 12 // 3)
