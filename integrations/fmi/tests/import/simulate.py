"""FILE UNTIL STEP [name=start | name@time=value]...

Validates a unit and runs it in FMPy. Prints rows of the time and the outputs that are numbers.
The changes in time are those of one boolean input, which is false before them.
"""

import sys

import fmpy
import numpy
from fmpy.validation import validate_fmu

file, until, step, *assignments = sys.argv[1:]
problems = validate_fmu(file)
assert not problems, problems

starts, changes, signal = {}, [], None
for assignment in assignments:
    target, value = assignment.split("=")
    if "@" in target:
        name, time = target.split("@")
        changes.append((float(time), value == "1"))
        signal = numpy.array([(0, False), *changes], dtype=[("time", float), (name, bool)])
    else:
        starts[target] = value

variables = [it for it in fmpy.read_model_description(file).modelVariables if not it.alias]
outputs = [it.name for it in variables if it.causality == "output" and it.type not in ("String", "Binary")]
result = fmpy.simulate_fmu(
    file, stop_time=float(until), output_interval=float(step), start_values=starts, input=signal, output=outputs
)
for row in result:
    print("row", *(float(number) for name in ["time", *outputs] for number in numpy.ravel(row[name])))
