"""FMPy's instance of a unit, with variables by name and the log in a list."""

import os
import shutil
import unittest

import fmpy
from fmpy.fmi1 import FMICallException
from fmpy.fmi3 import FMU3Slave


def path(unit):
    return os.path.join(os.environ["UNITS"], unit + ".fmu")


class Instance(FMU3Slave):
    def __init__(self, unit, folder):
        description = fmpy.read_model_description(path(unit))
        super().__init__(
            guid=description.guid,
            unzipDirectory=folder,
            modelIdentifier=description.coSimulation.modelIdentifier,
            instanceName=unit,
        )
        self.variables = {each.name: each for each in description.modelVariables}
        self.log = []

    def open(self, **options):
        self.instantiate(logMessage=lambda _, status, __, text: self.log.append((status, text.decode())), **options)

    def __getitem__(self, name):
        variable = self.variables[name]
        return getattr(self, "get" + variable.type)([variable.valueReference])[0]

    def __setitem__(self, name, value):
        variable = self.variables[name]
        getattr(self, "set" + variable.type)([variable.valueReference], [value])

    def begin(self, start=0.0, stop=None, **values):
        for name, value in values.items():
            self[name] = value
        self.enterInitializationMode(startTime=start, stopTime=stop)
        self.exitInitializationMode()
        return self


class Case(unittest.TestCase):
    folders = {}

    @classmethod
    def tearDownClass(cls):
        while cls.folders:
            shutil.rmtree(cls.folders.popitem()[1], ignore_errors=True)

    def load(self, unit):
        """All instances of a unit share one library."""
        if unit not in self.folders:
            self.folders[unit] = fmpy.extract(path(unit))
        return Instance(unit, self.folders[unit])

    def instance(self, unit):
        instance = self.load(unit)
        instance.open()
        self.addCleanup(instance.freeInstance)
        return instance

    def refused(self, instance, cause, call, *arguments):
        """The call gives fmi3Error, and logs one message that has this cause."""
        instance.log.clear()
        with self.assertRaises(FMICallException) as caught:
            call(*arguments)
        [(status, text)] = instance.log
        self.assertEqual((caught.exception.status, status), (3, 3))
        self.assertTrue(text.startswith(caught.exception.function + ": "), text)
        self.assertIn(cause, text)
