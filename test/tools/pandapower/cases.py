"""The plugin's body against pandapower itself, in one process, since importing pandapower takes seconds."""

import copy
import math
import random
import tempfile
import unittest
from pathlib import Path

import feeder
import pandapower as pp
import pandapower.networks
from pandapower.converter.matpower import to_mpc
from simgate_pandapower.grid import Grid

from simgate import Context, InputError, RunError

DEFAULTS = {
    "arguments": {},
    "calculation": "ac",
    "solver": {},
    "loopTolerance": 1e-9,
    "onDivergence": "fail",
    "allowUnsupplied": False,
}
SCRIPT = {"file": feeder.__file__, "format": "script"}


class Driven(Grid):
    def __init__(self, source=SCRIPT, inputs=(), outputs=("bus.vm_pu",), parameters=None, **settings):
        super().__init__({**DEFAULTS, **source, **settings})
        self.warnings = []
        context = Context("g", parameters or {}, 0, 99, 1, 1e9, 1, inputs, outputs, False, self.warnings.append)
        self.description = self.init(context)

    def emit(self, port, value):
        self.emitted[port] = value

    def at(self, time, inputs=None):
        self.emitted = {}
        for port, value in (inputs or {}).items():
            self.process_external_event(value, time, port)
        if self.get_next_internal_event_time() == time:
            self.process_internal_event(time)
        return self.emitted


def solved(net, run=pp.runpp, **options):
    net = copy.deepcopy(net)
    run(net, numba=False, **options)
    return net


class Cases(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(suffix=" é")
        self.addCleanup(folder.cleanup)
        self.file = str(Path(folder.name) / "net")
        self.net = copy.deepcopy(feeder.net)

    def saved(self):
        pp.to_json(self.net, self.file)
        return {"file": self.file, "format": "json"}

    def assert_close(self, actual, expected, tolerance=1e-12):
        self.assertEqual(len(actual), len(expected))
        for one, other in zip(actual, expected):
            self.assertAlmostEqual(one, other, delta=tolerance)

    def test_formats(self):
        def with_mark(encoding):
            return lambda net, file: Path(file).write_text(pp.to_json(net), encoding, newline="\r\n")

        expected = solved(self.net).res_bus.vm_pu[[7, 3, 12]]
        outputs = ["bus.St. Ma\u0308rgen 1.vm_pu", "bus.7.vm_pu", "bus[12].vm_pu"]
        for file_format, ending, save in [
            ("json", ".json", with_mark("utf-8-sig")),
            ("json", ".json", with_mark("utf-16")),
            ("excel", ".xlsx", pp.to_excel),
            ("sqlite", ".db", pp.to_sqlite),
            ("pickle", ".p", pp.to_pickle),
        ]:
            with self.subTest(file_format):
                save(self.net, self.file + ending)
                source = {"file": self.file + ending, "format": file_format}
                grid = Driven(source, ["load.House B.p_mw", "switch.fuse.closed"], outputs)
                results = grid.at(0, {"switch.fuse.closed": 1})
                self.assert_close([results[name] for name in outputs], expected)
                self.assertEqual(grid.warnings, [])

    def test_matpower(self):
        net = solved(pandapower.networks.case9())
        to_mpc(net, self.file + ".mat")
        grid = Driven({"file": self.file + ".mat", "format": "matpower"}, arguments={"f_hz": 60})
        self.assert_close(grid.at(0)["bus.vm_pu"], net.res_bus.vm_pu, 1e-8)

    def test_a_random_network_of_the_collection_is_always_the_same(self):
        random.seed(0)
        expected = solved(pandapower.networks.create_kerber_landnetz_kabel_1(p_load_mw=0.003)).res_bus.vm_pu
        grid = Driven({"network": "create_kerber_landnetz_kabel_1"}, arguments={"p_load_mw": 0.003})
        self.assert_close(grid.at(0)["bus.vm_pu"], expected)

    def test_dc_and_three_phase(self):
        grid = Driven(outputs=["bus.va_degree"], calculation="dc")
        self.assert_close(grid.at(0)["bus.va_degree"], solved(self.net, pp.rundcpp).res_bus.va_degree)
        self.assertEqual(grid.warnings, [])
        net = pandapower.networks.ieee_european_lv_asymmetric()
        net.asymmetric_load.at[0, "p_b_mw"] = 0.005
        grid = Driven(
            {"network": "ieee_european_lv_asymmetric"},
            outputs=["bus.vm_b_pu"],
            parameters={"asymmetric_load[0].p_b_mw": 0.005},
            calculation="three-phase",
        )
        self.assert_close(grid.at(0)["bus.vm_b_pu"], solved(net, pp.runpp_3ph).res_bus_3ph.vm_b_pu)
        self.assertEqual(grid.warnings, [])

    def test_a_column_takes_a_list_a_record_or_one_value(self):
        grid = Driven(inputs=["load.p_mw"], outputs=["load.p_mw"], parameters={"load[0].scaling": 1, "load.scaling": 2})
        self.assertEqual(grid.at(0, {"load.p_mw": [0.001, 0.002]})["load.p_mw"], [0.001, 0.004])
        self.assertEqual(grid.at(1, {"load.p_mw": {"House B": 0.003}})["load.p_mw"], [0.001, 0.006])
        self.assertEqual(grid.at(2, {"load.p_mw": 0})["load.p_mw"], [0, 0])
        self.assertEqual(grid.at(3, {"load.p_mw": [0, 0]}), {})

    def test_recycling_follows_every_change(self):
        cells = [("load", "p_mw"), ("sgen", "q_mvar"), ("trafo", "tap_pos"), ("ext_grid", "vm_pu")]
        grid = Driven(inputs=[f"{table}[0].{column}" for table, column in cells], solver={"recycle": True})
        for time, (cell, value) in enumerate([(0, 0.01), (0, 0.02), (2, 1), (1, 0.01), (3, 1.03), (0, 0), (1, 0)]):
            table, column = cells[cell]
            self.net[table].at[0, column] = value
            results = grid.at(time, {f"{table}[0].{column}": value})
            self.assert_close(results["bus.vm_pu"], solved(self.net).res_bus.vm_pu, 1e-7)

    def test_an_option_outranks_the_saved_one(self):
        expected = solved(self.net).res_bus.vm_pu.sort_index()
        pp.set_user_pf_options(self.net, max_iteration=1)
        with self.assertRaisesRegex(RunError, "does not converge"):
            Driven(self.saved()).at(0)
        results = Driven(self.saved(), solver={"max_iteration": "auto"}).at(0)
        self.assert_close(sorted(results["bus.vm_pu"]), sorted(expected))

    def test_going_on_after_divergence(self):
        for solver in ({"init": "results"}, {"recycle": True}):
            grid = Driven(inputs=["load[0].p_mw"], onDivergence="continue", solver=solver)
            first = grid.at(0)
            self.assertEqual(grid.at(1.5, {"load[0].p_mw": 4}), {"converged": False})
            self.assert_close(grid.at(2, {"load[0].p_mw": 0.004})["bus.vm_pu"], first["bus.vm_pu"], 1e-7)
            grid.close()
            self.assertEqual(grid.warnings, ["the power flow did not converge, and sent no results, at 1.5 s"])

    def test_controllers(self):
        pp.control.DiscreteTapControl(self.net, 0, 1.01, 1.04)
        self.assertIn("controllers do not run", Driven(self.saved()).warnings[0])
        grid = Driven(self.saved(), outputs=["trafo.station.tap_pos"], solver={"run_control": True})
        self.assertEqual(grid.at(0)["trafo.station.tap_pos"], -1)
        self.assertEqual(solved(self.net, run_control=True).trafo.tap_pos[0], -1)
        self.assertEqual(grid.warnings, [])

    def test_a_bus_that_is_cut_off_is_told_once(self):
        for is_allowed in (False, True):
            grid = Driven(inputs=["switch.fuse.closed"], outputs=["bus[12].vm_pu"], allowUnsupplied=is_allowed)
            for time, is_closed in enumerate([True, False, True, False]):
                voltage = grid.at(time, {"switch.fuse.closed": is_closed})["bus[12].vm_pu"]
                self.assertEqual(math.isnan(voltage), not is_closed)
            expected = [] if is_allowed else ["at 1 s no source reaches bus[12]"]
            self.assertEqual([text.split(",")[0] for text in grid.warnings], expected)

    def test_inputs_with_no_effect_are_told(self):
        self.net.sgen.scaling = 0.0
        self.net.load.in_service = False
        self.net.trafo.tap_changer_type = None
        inputs = ["sgen.pv.p_mw", "load.q_mvar", "trafo[0].tap_pos", "load[0].sn_mva"]
        warnings = Driven(self.saved(), inputs).warnings
        self.assertRegex(
            "\n".join(warnings),
            "^sgen.pv.p_mw: .*scaling.*\nload.House A.q_mvar, load.House B.q_mvar: .*out of service.*\n"
            "trafo.station.tap_pos: no effect.*\nload.House A.sn_mva: a power flow does not read",
        )
        parameters = {"sgen.scaling": 1, "load.in_service": True}
        self.assertEqual(Driven(self.saved(), inputs[:2], parameters=parameters).warnings, [])

    def test_bad_scenarios(self):
        Path(self.file).write_text('{"a": 1}')
        for settings, message in [
            ({"outputs": ["line.cable.i_ka"]}, r'named "cable".*line\[0\], line\[1\]'),
            ({"outputs": ["bus.12.vm_pu"]}, r'no bus is named "12".*write bus\[12\]'),
            ({"outputs": ["bus[0].vm_pu"]}, "The indices are 40, 7, 3, 12"),
            ({"outputs": ["bus.MV.vm"]}, 'Did you mean "vm_pu"'),
            ({"outputs": ["voltage"]}, "TABLE.NAME.COLUMN"),
            ({"inputs": ["gen[0].p_mw"]}, "the network has no gen"),
            ({"inputs": ["bus.MV.vm_pu"]}, 'no set point "vm_pu"'),
            ({"inputs": ["sgen[0].p_mw", "sgen.pv.p_mw"]}, "sets the same value"),
            ({"parameters": {"load[0].p_mw": "4 kW"}}, "no finite number"),
            ({"solver": {"max_iter": 30}}, 'Did you mean "max_iteration"'),
            ({"solver": {"algorithm": "newton"}}, "cannot solve.*newton"),
            ({"solver": {"algorithm": "bfsw", "recycle": True}}, "recycle needs"),
            ({"parameters": {"ext_grid.in_service": False}}, "cannot solve"),
            ({"source": {"network": "case_9"}}, 'Did you mean "case9"'),
            ({"source": {"file": self.file, "format": "json"}}, "cannot load net"),
            ({"source": {"file": self.file, "format": "script"}}, "leaves no network"),
        ]:
            with self.subTest(message):
                with self.assertRaises(InputError) as caught:
                    Driven(**settings).at(0)
                self.assertRegex(f"{caught.exception} {caught.exception.hint}", message)

    def test_bad_values(self):
        grid = Driven(inputs=["load.p_mw", "load[1].p_mw", "switch.fuse.closed"])
        for port, value, message in [
            ("load[1].p_mw", math.nan, "no finite number"),
            ("load.p_mw", [1], "1 values, and the table load has 2 rows"),
            ("load.p_mw", {"House C": 1}, 'no load is named "House C"'),
            ("load.p_mw", {"House B": 1}, "sets the same value"),
            ("switch.fuse.closed", "false", "neither true nor false"),
        ]:
            with self.subTest(message), self.assertRaisesRegex(RunError, message):
                grid.at(0, {port: value})


unittest.main()
