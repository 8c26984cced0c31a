"""Runs the controller of fan.tlsf on a fan that jams, while its monitor watches.

`tlsf synth` has written fan.py, and `tlsf monitor` fan_monitor.py.
"""

import fan
import fan_monitor

JAMS_IN_STEP = 4

controller, monitor = fan.Controller(), fan_monitor.Monitor()
for step, degrees in enumerate([20, 60, 90, 40, 30, 30]):
    wanted = controller.step(degrees=degrees).fan
    actual = wanted if step < JAMS_IN_STEP else fan.Speed.OFF
    seen = monitor.step(degrees=degrees, fan=actual)
    failed = [name for name, is_high in vars(seen).items() if is_high]
    print(f"{degrees} degrees: {wanted.name}", *failed)
