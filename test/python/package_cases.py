import contextlib
import io
import math
import os
import subprocess
import unittest
import warnings
from pathlib import Path
from unittest import mock

import pandas
from gymnasium.utils.env_checker import check_env

import simgate

TANK = os.environ["TANK"]

Path("store.ts").write_text("""import { stepped } from 'simgate';
export default stepped({
  period: 1,
  inputs: { flow: { type: 'number', initial: 0 } },
  outputs: { level: 'number', noise: 'number' },
  state: () => ({ level: 0 }),
  step(state, { flow }, { emit, random }) {
    if (flow > 100) throw new Error('overflow');
    emit('level', (state.level += flow));
    emit('noise', random.uniform(0, 1));
  },
});""")
STORE = {"stop": 4, "models": {"store": {"plugin": "ts", "module": "store.ts"}}}


def schedule(*events, **keys):
    entries = [{"at": at, "port": port, "value": value} for at, port, value in events]
    return {"stop": 3, "models": {"s": {"plugin": "schedule", "events": entries}}, **keys}


def python_model(step, stop=1, **parameters):
    Path("model.py").write_text(f"""import os, signal, simgate
class Model(simgate.Stepped):
    period = 1
    outputs = ["y"]
    given = None
    def step(self, time, inputs):
        {step}
""")
    return {"stop": stop, "models": {"m": {"plugin": "python", "module": "model.py", "parameters": parameters}}}


def level(time):
    return (7 + 0.025 / 0.3) * math.exp(-0.3 * time) - 0.025 / 0.3


class Run(unittest.TestCase):
    def test_an_fmu_in_every_format(self):
        results = [
            simgate.run(TANK, stop="1s", set={"valve": True}, format=kind) for kind in ("events", "table", "parquet")
        ]
        self.assertAlmostEqual(results[0].table.loc[1.0, "q"], level(1), 6)
        for other in results[1:]:
            pandas.testing.assert_frame_equal(results[0].table, other.table)
        self.assertRegex(results[0]._repr_html_(), '^<iframe [^>]*srcdoc="&lt;!doctype html')

    def test_values_keep_their_kind(self):
        values = [True, "007", "NA", 2**60 + 1, b"\0\xff", [1, 2.5], {"b": 1, "3": "é"}, -math.inf, 0.1 + 0.2, 1 + 2j]
        events = [(1, f"p{i}", value) for i, value in enumerate(values)]
        result = simgate.run(schedule(*events, (0, "n", 1), (2, "n", math.nan), (3, "p0", False)))
        self.assertEqual(result.events.loc[1.0, "value"].tolist(), values)
        self.assertEqual(result.table.loc[2.0, [f"s.{port}" for _, port, _ in events]].tolist(), values)
        self.assertEqual(str(result.table["s.n"].tolist()), "[1.0, 1.0, nan, nan]")

    def test_dates_cross_the_end_of_summer_time(self):
        events = [(hour * 3600, "y", hour) for hour in (0, 2, 3)]
        scenario = schedule(*events, start="2025-10-26", stop="1d")
        for zone, expected in [
            ("Europe/Paris", ["00:00+0200", "02:00+0200", "02:00+0100"]),
            ("UTC+1", ["00:00+0100", "02:00+0100", "03:00+0100"]),
            (None, ["00:00", "02:00", "03:00"]),
        ]:
            self.assertEqual(simgate.run(scenario, time_zone=zone).table.index.strftime("%H:%M%z").tolist(), expected)

    def test_errors_and_warnings(self):
        with self.assertRaisesRegex(simgate.InputError, "no file absent.yaml"):
            simgate.run("absent.yaml")
        with self.assertRaisesRegex(TypeError, 'Did you mean "stop"'):
            simgate.run(STORE, stpo=1)
        with self.assertRaisesRegex(simgate.RunError, r"(?s)ZeroDivisionError.*model\.py"):
            simgate.run(python_model("1 / 0"))
        with self.assertWarnsRegex(simgate.RunWarning, "careful"):
            result = simgate.run(python_model('self.context.warn("careful")'))
        self.assertTrue(result.table.empty)

    def test_a_float_parameter_stays_one(self):
        scenario = python_model('return {"y": str([isinstance(x, float) for x in self.given])}', given=[2, 2.0])
        self.assertEqual(simgate.run(scenario).table.iloc[0, 0], "[False, True]")

    def test_ctrl_c_keeps_the_rows_and_ends_the_models(self):
        step = 'if time == 3: os.kill(self.given, signal.SIGINT)\n        return {"y": os.getpid()}'
        screen = io.StringIO()
        with self.assertRaises(KeyboardInterrupt), contextlib.redirect_stderr(screen):
            simgate.run(python_model(step, stop=1e6, given=os.getpid()), out="stopped", progress=True)
        result = simgate.read("stopped")
        self.assertEqual(result.summary["status"], "interrupted")
        self.assertEqual(result.table.index[:3].tolist(), [0, 1, 2])
        self.assertRaises(ProcessLookupError, os.kill, int(result.table.iloc[0, 0]), 0)
        self.assertIn("0%|", screen.getvalue())

    def test_a_breakpoint_asks_the_caller(self):
        scenario = python_model('y = 42; breakpoint()\n        return {"y": y}', stop=0.5)
        screen = io.StringIO()
        with mock.patch("builtins.input", side_effect=["p y + 1", "!y = 7", "c"]), contextlib.redirect_stdout(screen):
            self.assertEqual(simgate.run(scenario).table.iloc[0, 0], 7)
        self.assertIn("\n43\n", screen.getvalue())


class Open(unittest.TestCase):
    def test_steering(self):
        with simgate.open(STORE, inputs=["store.flow"]) as simulation:
            self.assertEqual((simulation.time, simulation.next_time, simulation.get("store.level")), (0, 1, 0))
            for flow in 1.5, 2.0:
                simulation.send("store.flow", flow)
                simulation.advance(1)
            self.assertEqual(simulation.get("store.level"), 3.5)
            self.assertRaises(simgate.InputError, simulation.send, "store.flwo", 1.0)
            self.assertRaises(simgate.InputError, simulation.send, "store.flow", "much")
            self.assertRaises(simgate.InputError, simulation.get, "store.levle")
            self.assertRaises(simgate.InputError, simulation.advance_to, 1)
            simulation.advance_to("4s")
        self.assertEqual(simulation.result.table["store.level"].tolist(), [0, 1.5, 3.5, 5.5, 7.5])
        self.assertEqual(simulation.result.summary["status"], "done")

    def test_a_refused_step_loses_no_value(self):
        with simgate.open(STORE, inputs=["store.flow"]) as simulation:
            simulation.send("store.flow", 1.0)
            simulation.send("store.flow", 2.0)
            self.assertRaises(simgate.InputError, simulation.advance, 99)
            self.assertRaises(simgate.InputError, simulation.advance, object())
            simulation.advance(1)
            self.assertEqual(simulation.get("store.level"), 2)
            simulation.send("store.flow", 101.0)
            self.assertRaisesRegex(simgate.RunError, "overflow", simulation.advance, 1)
        self.assertEqual(simulation.result.summary["status"], "failed")


class Environment(unittest.TestCase):
    def test_the_checker_passes_with_one_node(self):
        observations = {"store.level": (-4, 4), "store.noise": (0, 1)}
        environment = simgate.Environment(
            STORE, actions={"store.flow": (-1, 1)}, observations=observations, period=1, reward="store.level"
        )
        with mock.patch("subprocess.Popen", wraps=subprocess.Popen) as start, environment, warnings.catch_warnings():
            warnings.simplefilter("error")
            check_env(environment, skip_render_check=True)
            noises = [environment.reset(seed=seed)[0][1] for seed in (1, None, 1)]
            self.assertEqual([noise == noises[0] for noise in noises], [True, False, True])
            steps = [environment.step([0.5])[1:4] for _ in range(4)]
        self.assertEqual(steps, [(0.5, False, False), (1, False, False), (1.5, False, False), (2, False, True)])
        self.assertEqual(start.call_count, 1)

    def test_choices_drive_an_fmu(self):
        with simgate.Environment(
            TANK,
            actions={"valve": [False, True]},
            observations=["q"],
            period="500ms",
            reward=lambda values: -values["q"],
            terminated=lambda values: values["q"] < 6.5,
        ) as environment:
            environment.reset()
            self.assertEqual(environment.step(0)[1:3], (-7, False))
            observation, _, terminated, _, _ = environment.step(1)
        self.assertAlmostEqual(observation[0], level(0.5), 6)
        self.assertTrue(terminated)


unittest.main()
