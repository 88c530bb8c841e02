"""What goes into a question, and what comes out."""

import contextlib
import datetime
import json
import math
import pickle
import tempfile
import unittest
import warnings
from pathlib import Path

import kermack
import numpy as np
import pandas as pd
from kermack._pipe import PIPE
from numpy.testing import assert_allclose

DECAY = kermack.Model("x' = -k*x, x(0) = 1, k = 1, until 2")
SIR = kermack.Model("S' = -bSI, I' = bSI - kI, R' = kI, b = 0.001, k = 0.5, S(0) = 999, I(0) = 1, R(0) = 0")
FITTED = kermack.Model("start 2024-03-01\nx' = -k*x, x(0) = 100, k = 1\nfit k in 0.01..5\nobserve seen ~ normal(x)")
SEEN = pd.DataFrame({"seen": 100 * np.exp(-0.3 * np.arange(1, 9)) + [1e-3, -1e-3] * 4}, index=pd.date_range("2024-03-02", periods=8))


class Questions(unittest.TestCase):
    def test_a_run_gives_its_frame_its_json_and_its_text(self) -> None:
        run = DECAY.run(every=0.5, set={"k": 2}, measure="final(x)")
        assert_allclose(run.to_pandas(), [[t / 2, math.exp(-t)] for t in range(5)], 1e-6)
        self.assertEqual(run.to_pandas().to_dict("list"), run.series)
        self.assertAlmostEqual(run["measures"]["final(x)"], math.exp(-4))
        self.assertIn("0.0183156", str(run))

    def test_keys_are_attributes_at_any_depth(self) -> None:
        analysis = pickle.loads(pickle.dumps(SIR.analyze()))
        assert_allclose([analysis.r0.value, *analysis.v[0].values], [2, 0.5])
        self.assertIn("r0", dir(analysis))
        self.assertRaisesRegex(AttributeError, "The keys are: .*r0", lambda: analysis.r1)

    def test_unnamed_arguments_fill_the_questions_own_keys(self) -> None:
        self.assertAlmostEqual(SIR.find("b", "R0() = 1", in_=(0, 1)).solutions[0].from_, 0.0005)
        self.assertRaisesRegex(kermack.KermackError, "K452.* in_=", SIR.find, "b", "R0() = 1", in_=(0.5, 1))
        self.assertRaisesRegex(TypeError, "twice", SIR.find, "b", name="k")
        self.assertRaisesRegex(TypeError, "takes 0 unnamed", SIR.analyze, 1)
        self.assertRaisesRegex(TypeError, "to_format", SIR.run, format="csv")

    def test_questions_come_from_the_command(self) -> None:
        self.assertEqual([("bifurcate" in dir(each), "petab" in dir(each)) for each in (SIR, kermack)], [(True, False), (False, True)])
        self.assertRaisesRegex(AttributeError, "run, ", lambda: SIR.ru)
        self.assertRaisesRegex(kermack.KermackError, "Did you mean until", SIR.run, untill=1)

    def test_numpy_and_dates_are_values(self) -> None:
        sweep = DECAY.sweep({"k": np.arange(1, 3)}, measure=("final(x)",), until=np.float32(1))
        assert_allclose(sweep.to_pandas()["final(x)"], np.exp([-1, -2]), 1e-6)
        self.assertEqual(DECAY.show(set=pd.Series({"k": 1 / 3})).parameters.k, 1 / 3)
        for day in (datetime.date(2024, 3, 4), pd.Timestamp("2024-03-04"), np.datetime64("2024-03-04", "ns")):
            self.assertEqual(FITTED.run(until=day).series.t[-1], 3)

    def test_other_values_are_refused(self) -> None:
        for value in (math.nan, np.float32("inf"), pd.NaT, np.datetime64("NaT")):
            self.assertRaisesRegex(ValueError, r"set\['k'\] is given", DECAY.run, set={"k": value})
        self.assertRaisesRegex(TypeError, "until cannot be a timedelta", DECAY.run, until=np.timedelta64(10**9, "ns"))

    def test_a_matrix_is_set_by_rows_and_values_without_an_order_are_refused(self) -> None:
        mixing = kermack.Model("index i, j in a, b\nC[i, j] = 0, x[i]' = sum(j, C[i, j]), x[i](0) = 0, until 1")
        for matrix in (np.array([[1, 2], [30, 40]]), np.array([[1, 2], [30, 40]]).view(np.matrix)):
            assert_allclose(mixing.run(set={"C[i, j]": matrix}).to_pandas().iloc[-1], [1, 3, 70, 73])
        self.assertRaisesRegex(TypeError, "has no order", mixing.run, set={"x[i](0)": {2, 1}})
        self.assertRaisesRegex(kermack.KermackError, "vary takes no table", DECAY.sweep, vary=pd.DataFrame({"k": [1, 2]}))

    def test_the_curves_of_a_sweep_are_a_frame(self) -> None:
        sweep = DECAY.sweep({"k": [1, 2]}, every=1)
        curves = sweep.to_pandas("series")
        assert_allclose(curves[["t", "x_min", "x_max"]], [[t, math.exp(-2 * t), math.exp(-t)] for t in range(3)], 1e-6)
        self.assertRaisesRegex(ValueError, "no table 'runs'", sweep.to_pandas, "runs")

    def test_an_error_has_its_code_and_its_place(self) -> None:
        with self.assertRaisesRegex(kermack.KermackError, "^model:2:7: K102: gama") as caught:
            kermack.Model("x(0) = 1\nx' = -gama*x")
        error = pickle.loads(pickle.dumps(caught.exception))
        self.assertEqual((error.code, error.line, error.column), ("K102", 2, 7))

    def test_a_warning_is_raised_once_at_the_callers_line(self) -> None:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            run = kermack.Model("S -> I @ 3*S, S(0) = 1, I(0) = 0").run(method="euler", step=1, until=1)
            run.to_pandas()
        self.assertEqual([(each.category, each.filename) for each in caught], [(kermack.KermackWarning, __file__)] * len(run.warnings))
        self.assertIn("negative", str(caught[0].message))

    def test_a_result_has_the_same_runs_after_a_restart(self) -> None:
        for seed in (None, 2**64 - 1):
            runs = SIR.run(stochastic=True, runs=50, measure="final(R)", seed=seed)
            PIPE.stop()
            self.assertAlmostEqual(runs.to_pandas()["final(R)"].mean(), runs.measures["final(R)"].mean)
        self.assertEqual(runs.seed, 2**64 - 1)

    def test_notebooks_show_equations_and_plots_or_else_text(self) -> None:
        self.assertIn(r"\frac{dx}{dt}", str(DECAY._repr_latex_()))
        self.assertEqual((DECAY.run()._repr_png_() or b"")[1:4], b"PNG")
        self.assertIsNone(DECAY.report()._repr_png_())


class Frames(unittest.TestCase):
    def test_a_frame_with_dates_and_a_gap_is_fitted_and_forecast(self) -> None:
        fit = FITTED.fit(SEEN.mask(SEEN.cumsum() < 80), forecast=2)
        self.assertAlmostEqual(fit.parameters.k.estimate, 0.3, 4)
        self.assertEqual(fit.observations, 7)
        self.assertEqual(set(fit.to_pandas().date), {pd.Timestamp("2024-03-10"), pd.Timestamp("2024-03-11")})

    def test_each_label_has_its_fit_and_stays_text(self) -> None:
        seen = pd.DataFrame({"t": [1, 1, 2, 2], "place": ["01", "10"] * 2, "y": [2, 10, 4, 14]})
        fits = kermack.Model("x' = 0, x(0) = 1\nfit m\nobserve y ~ poisson(m)").fit(seen, each="place")
        self.assertAlmostEqual(fits.each["01"].parameters.m.estimate, 3, 3)
        self.assertEqual(list(fits.to_pandas().place), ["01", "01", "10", "10"])

    def test_the_names_of_ranked_models_stay_text(self) -> None:
        text = "x' = 0, x(0) = 1\nfit m\nobserve y ~ poisson(m)"
        seen = pd.DataFrame({"t": [1, 2], "y": [3, 5]})
        ranked = kermack.Model(text).rank(seen, rivals=[text.replace("(m)", "(m*t)")], names=["007", "1.10"])
        self.assertEqual(set(ranked.to_pandas().model), {"007", "1.10"})

    def test_absent_periods_are_filled_by_their_own_length(self) -> None:
        frame = pd.DataFrame({"n": [1, 2]}, index=pd.PeriodIndex(["2024-01", "2024-03"], freq="M"))
        self.assertEqual(list(kermack.data(frame, fill_zeros=True).to_pandas().n), [1, 0, 2])

    def test_a_posterior_gives_its_draws(self) -> None:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", kermack.KermackWarning)
            fit = FITTED.fit(SEEN.seen, bayes=True, samples=400, seed=1)
        self.assertAlmostEqual(fit.to_pandas("draws").k.median(), 0.3, 4)

    def test_a_large_frame_comes_back_with_every_bit_and_its_names(self) -> None:
        frame = pd.DataFrame({"time": range(20000), "S[a, b]": np.pi / np.arange(1, 20001), "-β": [math.nan, 1e-300 / 3] * 10000})
        for drop in (True, False):
            back = kermack.data(frame.set_index("time", drop=drop)).to_pandas()
            pd.testing.assert_frame_equal(back, frame.astype(float), check_exact=True)

    def test_a_period_is_dated_by_its_last_day(self) -> None:
        frame = pd.DataFrame({"n": [1, 2]}, index=pd.period_range("2024-01", periods=2, freq="M"))
        self.assertEqual(kermack.data(frame).times, ["2024-01-31", "2024-02-29"])

    def test_no_row_is_taken_for_a_comment(self) -> None:
        frame = pd.DataFrame({"note": ["#a", "b", "# ward"], "t": [1, 2, 3], "y": [4e9, 5, 6]})
        self.assertEqual(list(kermack.data(frame, columns="y").to_pandas().y ** 2), [1.6e19, 25, 36])

    def test_unnamed_columns_and_durations_are_refused(self) -> None:
        for frame in pd.DataFrame([[10, 5], [20, 6]]), pd.DataFrame({"t": pd.to_timedelta([1, 2], unit="W"), "y": [1, 2]}):
            with self.assertRaises(ValueError):
                kermack.data(frame)

    def test_masked_values_and_undated_cases_are_not_lost_in_silence(self) -> None:
        with self.assertRaises(ValueError):
            DECAY.run(set={"k": np.ma.masked})
        with self.assertWarnsRegex(kermack.KermackWarning, "K325"):
            kermack.data(pd.DataFrame({"date": pd.to_datetime(["2021-01-01", None, "2021-01-03"])}), count="day")

    def test_a_clean_frame_keeps_the_unit_of_its_time(self) -> None:
        self.assertEqual(list(kermack.data(pd.DataFrame({"week": [1, 2], "y": [3, 4]})).to_pandas().columns), ["week", "y"])

    def test_labels_and_decimal_marks_that_would_mislead_are_refused(self) -> None:
        with self.assertRaisesRegex(ValueError, "labels would be lost"):
            DECAY.sweep(vary={"k": pd.Series([3, 1], index=[2, 1])})
        with self.assertRaisesRegex(kermack.KermackError, "is for files"):
            kermack.data(pd.DataFrame({"t": [1, 2], "y": [1.234, 2.345]}), decimal="comma")

    def test_text_changes_no_number_and_is_named_when_it_is_left_out(self) -> None:
        frame = pd.DataFrame({"time": [0.125, 1.125], "y": [8.187, 6.703], "wards": ["1,2", "2,3"], "open": [True, False]})
        with self.assertWarnsRegex(kermack.KermackWarning, 'K325.*"wards" and "open"'):
            self.assertEqual(kermack.data(frame).to_pandas().to_dict("list"), {"time": [0.125, 1.125], "y": [8.187, 6.703]})

    def test_each_kind_of_column_keeps_its_meaning(self) -> None:
        frame = pd.DataFrame({
            "date": [datetime.date(2021, 3, 1), datetime.date(2021, 3, 2)],
            "a": pd.array([1, None], dtype="Int64"),
            "b": pd.Series([1.125, pd.NA], dtype=object),
            "c": pd.Categorical([3, 4]),
            "d": ["<5", "7"],
        })
        self.assertEqual(kermack.data(frame).columns, {"a": [1, None], "b": [1.125, None], "c": [3, 4], "d": [None, 7]})

    def test_a_period_is_moved_once_whatever_its_heading(self) -> None:
        frame = pd.DataFrame({"week_start": pd.period_range("2021-03-01", periods=2, freq="W"), "y": [7, 8]})
        for each in (frame, frame.astype({"week_start": "category"}), frame.assign(week_start=frame.week_start.dt.start_time)):
            self.assertEqual(kermack.data(each).times, ["2021-03-07", "2021-03-14"])
        with self.assertWarnsRegex(kermack.KermackWarning, "K215"):
            self.assertEqual(kermack.data(frame, date_marks="start").times, ["2021-03-07", "2021-03-14"])

    def test_a_missing_label_is_not_namibia(self) -> None:
        frame = pd.DataFrame({"t": [1, 1], "r": ["NA", None], "y": [4, 60]})
        self.assertEqual(kermack.data(frame, group="r").columns, {"y[NA]": [4], "y[(blank)]": [60]})
        self.assertEqual([kermack.data(frame, filter={"r": label}).columns.y for label in ("NA", "(blank)")], [[4], [60]])

    def test_what_is_no_frame_is_told_to_be_one(self) -> None:
        for data in (pd.Series([1, 2]), {"t": [1, 2], "seen": [3, 4]}, np.ones((2, 2))):
            self.assertRaisesRegex(TypeError, "pandas.DataFrame", FITTED.fit, data)
        self.assertRaisesRegex(ValueError, "is empty", FITTED.fit, pd.DataFrame())

    def test_text_cells_lose_their_guard(self) -> None:
        study = DECAY.sensitivity({"k": "1..2"}, measure="-final(x)", runs=256, seed=1)
        self.assertEqual(list(study.to_pandas().measure), ["-final(x)"])

    def test_an_example_fits_its_own_data(self) -> None:
        school = kermack.Model("boarding-school")
        self.assertEqual([school.fit().observations, school.fit(to=datetime.date(1978, 1, 31)).observations], [14, 10])


class Files(unittest.TestCase):
    def setUp(self) -> None:
        self.enterContext(contextlib.chdir(self.enterContext(tempfile.TemporaryDirectory())))

    def test_paths_follow_the_working_folder_and_a_models_tables_stay_beside_it(self) -> None:
        text = 'x\' = series("rate.csv", "rate"), x(0) = 0, until 1'
        Path("inner").mkdir()
        Path("inner/rate.csv").write_text("t,rate\n0,3\n1,3\n")
        Path("inner/k=1.epi").write_text(text)
        models = [kermack.Model("inner/k=1.epi")]
        with contextlib.chdir("inner"):
            models.append(kermack.Model(text))
            table = kermack.data(Path("rate.csv"))
        assert_allclose([model.run().series.x[-1] for model in models], [3, 3])
        self.assertEqual(list(table.to_pandas().rate), [3, 3])

    def test_a_rewritten_file_changes_no_earlier_result(self) -> None:
        Path("rate.csv").write_text("t,rate\n0,3\n1,3\n")
        model = kermack.Model('x\' = series("rate.csv", "rate"), x(0) = 0, until 1')
        run, table = model.run(measure="final(x)"), kermack.data("rate.csv")
        Path("rate.csv").write_text("t,rate\n0,5\n1,5\n")
        self.assertEqual(str(run).split(), ["final(x)", "3"])
        PIPE.stop()
        for result in (run, table):
            self.assertRaisesRegex(kermack.KermackError, "rate.csv has changed", result.to_pandas)
            self.assertNotIn("files_read", result)
        Path("rate.csv").write_text("t,rate\n0,3\n1,3\n")
        self.assertEqual(list(table.to_pandas().rate), [3, 3])

    def test_files_take_their_format_from_their_ending(self) -> None:
        run = DECAY.run(measure="final(x)")
        run.save("a.svg")
        run.save("a.json")
        self.assertIn("<svg", Path("a.svg").read_text())
        self.assertNotEqual(run.to_format("svg", log=True), run.to_format("svg"))
        self.assertAlmostEqual(json.loads(Path("a.json").read_text())["measures"]["final(x)"], math.exp(-2))
        self.assertRaisesRegex(kermack.KermackError, "no format 'gif'", run.save, "a.gif")
        self.assertFalse(Path("a.gif").exists())
