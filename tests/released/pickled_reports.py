"""What a user might pickle beside a trace, for a release to write and every later one to load.

To record a release, run this file in its folder, with that release on the path:

    PYTHONPATH=CHECKOUT python pickled_reports.py > reports_COMMIT.json
"""

import base64
import json
import pickle

import nmteach as nm

trace = nm.minimize(nm.functions.sphere, [3, 2], maxiter=2)
reports = {
    "table": trace.table(),
    "explanation": trace.steps[0].explain(),
    "step": trace.steps[0],
    "coefficients": trace.coefficients,
    "many": nm.minimize_many(nm.functions.sphere, [[1, 1]]),
    "feedback": nm.exercises.check("2.1", ...),
}
if hasattr(trace, "verify"):  # the first release had none
    reports["verification"] = trace.verify()
stored = {
    name: {"shown": repr(report), "pickle": base64.b64encode(pickle.dumps(report)).decode()}
    for name, report in reports.items()
}
print(json.dumps(stored, indent=1))
