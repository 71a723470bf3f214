"""The chain from bedrock, against its parts run one by one."""

import json
import pickle
import tomllib
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import quayquake as qq
from packaged import FOLDER, wall
from quayquake.damage import bedrock, surface
from quayquake.damage.ground import Ground
from quayquake.damage.samples import Sampler, nominal_value
from twins import acting as twin

NOISE = np.random.default_rng(0).normal(size=1500) * np.hanning(1500)
RECORDS = [qq.Record(40 * NOISE, 0.01, name="a"), qq.Record(90 * NOISE[:900], 0.02, name="b")]
STRAIN = np.geomspace(1e-6, 0.1, 21)
SAND = qq.Curves(STRAIN, 1 / (1 + STRAIN / 1e-3), 0.01 + 0.2 * STRAIN / (STRAIN + 1e-3))
#: Thickness, unit weight and Vs. The caisson's seabed is 15 m down, inside the second layer.
ROWS = np.array([[10.0, 18, 160], [12, 19, 240], [8, 20, 320], [0, 21, 500]])


def profile(rows=ROWS, damping=0.03, curves=SAND):
    soil = [qq.Layer(*row, curves=curves) for row in rows[:2]]
    return qq.Profile([*soil, qq.Layer(*rows[2], damping=damping), qq.Layer(*rows[3])])


def periods(rows):
    (h0, _, v0), (h1, _, v1), (h2, _, v2), _ = rows
    return 4 * (h0 / v0 + h1 / v1 + h2 / v2), 4 * ((h0 + h1 - 15) / v1 + h2 / v2)


def on(ground=None, **changes):
    return wall(site={"profile": ground or profile()}, **changes)


@pytest.fixture
def responses(monkeypatch):
    """The number of site responses in each call to the core."""
    counts, real = [], bedrock.filtered_surface

    def counting(batch, columns, jobs, *rest):
        counts.append(len(jobs.record))
        return real(batch, columns, jobs, *rest)

    monkeypatch.setattr(bedrock, "filtered_surface", counting)
    return counts


@pytest.mark.parametrize(
    "response", [{}, {"method": "linear"}, {"method": "fdel"}, {"strain_ratio": 0.5}]
)
def test_pairs_equal_the_verdict_on_their_surface_motion(response):
    soft = profile(ROWS * [1, 1, 0.8])
    walls = [on(), on(soft, formula="noda"), on(formula="noda"), on(allowable_cm=30), on(soft)]
    walls.append(on(profile(ROWS * [1.5, 1, 1])))
    result = qq.verify(RECORDS, walls, motion_at="bedrock", response=response)
    for i, j in np.ndindex(result.acting.shape):
        site = qq.site_response(RECORDS[i], walls[j].profile, **response)
        alone = qq.verify(site.surface, walls[j], motion_at="surface")
        assert result.acting[i, j] == pytest.approx(alone.acting, rel=1e-6)
        assert result.pga[i, j] == pytest.approx(site.pga, rel=1e-6)
        assert result.max_strain[i, j] == pytest.approx(np.max(site.max_strain), rel=1e-6)
    assert result.flagged == {"not_converged": 0, "large_strain": 0}
    row = pickle.loads(pickle.dumps(result)).to_frame().iloc[7]
    assert (row.pga, row.converged, row.large_strain) == (result.pga[1, 1], True, False)


def test_periods_come_from_the_profile_unless_they_are_given():
    walls = [on(), wall(profile=profile(), site={"t_back": 0.9})]
    result = qq.verify(RECORDS[0], walls, motion_at="surface")
    t_back, t_under = periods(ROWS)
    assert_allclose([result.t_back, result.t_under], [[t_back, 0.9], [t_under, t_under]])
    assert t_under == pytest.approx(profile().period(15))
    expected = twin.coefficient(RECORDS[0].acc, 0.01, "gravity", 15, t_back, t_under)
    assert result.acting[0] == pytest.approx(expected)
    assert result.converged is None
    assert nominal_value(on(), "site.t_under") == pytest.approx(t_under)


def test_equal_profiles_share_their_responses(responses):
    walls = [on(width=12.0), on(width=14.0, formula="noda"), pickle.loads(pickle.dumps(on()))]
    walls.append(on(qq.Profile(profile().layers, name="a copy")))
    qq.verify(RECORDS, walls, motion_at="bedrock")
    assert responses == [2]


def test_a_profile_that_starts_off_the_crown_is_warned_of():
    on(qq.Profile(profile().layers, elevation=4))
    with pytest.warns(qq.InputWarning, match="elevation -11; it is taken to start at the crown, 4"):
        on(qq.Profile(profile().layers, elevation=-11))


@pytest.mark.parametrize(
    ("ground", "key", "response", "runs"),
    [
        (profile(), "friction", None, 2),
        (profile(), "site.t_back", None, 2),
        (profile(), "motion.scale", {"method": "linear"}, 2),
        (profile(curves=None), "motion.scale", None, 2),
        (profile(), "motion.scale", None, 30),
        (profile(), "site.vs_scale", {"method": "linear"}, 30),
    ],
)
def test_what_no_sample_changes_is_done_once(responses, ground, key, response, runs):
    result = qq.monte_carlo(
        RECORDS, on(ground), {key: stats.uniform(0.6, 0.5)},
        samples=30, seed=1, motion_at="bedrock", response=response,
    )  # fmt: skip
    assert sum(responses) == runs
    if key == "motion.scale":
        record = RECORDS[result.record[0]]
        scaled = qq.Record(record.acc * result.values[key][0], record.dt)
        alone = qq.verify(scaled, on(ground), motion_at="bedrock", response=response)
        for name in ("acting", "pga", "max_strain"):
            assert getattr(result, name)[0] == pytest.approx(getattr(alone, name), rel=1e-6)


UNCERTAIN = {
    "motion.scale": stats.uniform(0.5, 1),
    "site.vs_scale": stats.uniform(0.8, 0.5),
    "site.vs_z": stats.uniform(-1, 2),
    "site.profile.0.thickness": stats.uniform(8, 5),
    "site.profile.1.vs": stats.uniform(200, 80),
    "site.profile.1.unit_weight": stats.uniform(17, 3),
    "site.profile.2.damping": stats.uniform(0, 0.1),
    "site.profile.3.vs": stats.uniform(450, 300),
    "width": stats.uniform(10, 4),
}


@pytest.mark.parametrize("motion_at", ["bedrock", "surface"])
@pytest.mark.parametrize("given", [{}, {"t_back": 0.8, "t_under": 0.4}])
def test_each_sample_is_the_verdict_on_its_own_ground(motion_at, given):
    quay = wall(site=given | {"profile": profile()})
    result = qq.monte_carlo(RECORDS, quay, UNCERTAIN, samples=6, seed=2, motion_at=motion_at)
    for row in result.to_frame().to_dict("records"):
        rows = ROWS.copy()
        rows[0, 0], rows[3, 2] = row["site.profile.0.thickness"], row["site.profile.3.vs"]
        rows[1, 1:] = row["site.profile.1.unit_weight"], row["site.profile.1.vs"]
        rows[:3, 2] = row["site.vs_scale"] * rows[:3, 2] ** (1 + 0.05 * row["site.vs_z"])
        stretch = np.divide(periods(rows), periods(ROWS))
        site = {key: value * by for (key, value), by in zip(given.items(), stretch, strict=False)}
        site["profile"] = profile(rows, row["site.profile.2.damping"])
        record = RECORDS["ab".index(row["record"])]
        record = qq.Record(record.acc * row["motion.scale"], record.dt)
        alone = qq.verify(record, wall(site=site, width=row["width"]), motion_at=motion_at)
        assert row["acting"] == pytest.approx(alone.acting, rel=1e-6)
        assert row["critical"] == pytest.approx(alone.critical)


def test_a_scale_on_vs_needs_no_profile():
    result = qq.monte_carlo(
        RECORDS[0], wall(), {"site.vs_scale": stats.uniform(0.5, 1)}, samples=4, seed=1
    )
    for acting, scale in zip(result.acting, result.values["site.vs_scale"], strict=True):
        site = (15, 0.8 / scale, 0.4 / scale)
        assert acting == pytest.approx(twin.coefficient(RECORDS[0].acc, 0.01, "gravity", *site))


def test_the_scatter_gives_table_4_of_tn_378():
    ground = Ground(qq.Profile([qq.Layer(5, 20, vs) for vs in (183, 244, 250, 400)]))
    vs = ground.layers({"site.vs_z": np.array([-1.0, 1.0])}, 2)[:, :, 2]
    assert_allclose(vs, [[141, 185, 190, 400], [238, 321, 329, 400]], atol=1)


def test_a_key_names_a_layer_of_the_file_and_moves_all_its_parts(tmp_path):
    path = tmp_path / "thick.csv"
    path.write_text("thickness,unit_weight,vs\n30,18,150\n20,19,250\n0,21,500\n")
    split = qq.read_profile(path)
    assert len(split.layers) > 3
    assert nominal_value(on(split), "site.profile.1.thickness") == pytest.approx(20)
    values = {"site.profile.0.thickness": np.array([20.0]), "site.profile.1.vs": np.array([200.0])}
    found = Ground(split).periods(np.array([15.0]), values)
    assert_allclose(found[:, 0], [4 * (20 / 150 + 20 / 200), 4 * (5 / 150 + 20 / 200)])


def test_a_sampler_pickles_and_no_result_depends_on_chunks(monkeypatch, responses):
    sampler = Sampler(RECORDS, on(), UNCERTAIN, motion_at="bedrock", threads=2)
    rng = np.random.default_rng(1)
    twice = np.tile(np.arange(10), 2)
    drawn = {key: each.rvs(10, rng)[twice] for key, each in UNCERTAIN.items()}
    whole = sampler(twice % 2, drawn)
    monkeypatch.setattr(surface, "_JOBS_A_THREAD", 2)
    parts = pickle.loads(pickle.dumps(sampler))(twice % 2, drawn)
    assert responses == [10, 4, 4, 2]
    assert_array_equal(whole.acting, parts.acting)
    assert_array_equal(whole.runs, parts.runs)
    assert_array_equal(whole.acting[:10], whole.acting[10:])


def test_doubtful_responses_are_flagged_counted_and_warned_of_once():
    records = [qq.Record(0 * NOISE, 0.01), qq.Record(1200 * NOISE, 0.02)]
    keywords = {"motion_at": "bedrock", "response": {"max_iterations": 2, "tolerance": 1e-6}}
    with pytest.warns(qq.RangeWarning, match="4 pairs.*converge in 2.*1 % strain.* 2") as caught:
        result = qq.verify(records, [on(), on()], **keywords)
    assert len(caught) == 1
    assert result.large_strain.tolist() == (~result.converged).tolist() == [[0, 0], [1, 1]]
    with pytest.warns(qq.RangeWarning, match="32 samples.*converge in 16") as caught:
        run = qq.monte_carlo(records, on(), {}, samples=32, seed=1, **keywords)
    assert len(caught) == 1
    assert run.flagged == {"not_converged": 16, "large_strain": 16}
    assert_array_equal(run.to_frame().large_strain, run.record == 1)


def test_samples_out_of_range_are_moved_counted_and_still_run():
    keys = ("site.vs_scale", "site.profile.0.vs", "site.profile.1.thickness", "motion.scale")
    uncertain = dict.fromkeys(keys, stats.uniform(-1, 2))
    uncertain["site.profile.2.damping"] = stats.uniform(0, 1)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        run = qq.monte_carlo(RECORDS, on(), uncertain, samples=32, seed=1, motion_at="bedrock")
    assert sum("moved to the limit" in str(each.message) for each in caught) == 1
    assert run.moved.keys() == uncertain.keys()
    assert run.moved["site.profile.2.damping"] == 16
    assert np.isfinite(run.acting).all()


@pytest.mark.parametrize(
    ("quay", "key", "message"),
    [
        (wall(), "site.vs_z", "has no profile"),
        (wall(), "site.profile.0.vs", "has no profile"),
        (on(), "site.profile.4.vs", "counts from 0 to 3"),
        (on(), "site.profile.3.thickness", "half-space"),
        (on(), "site.profile.0.damping", "curves give its damping"),
        (on(), "profile.0.vs", "did you mean 'site.profile.0.vs'"),
        (on(), "site.profile", "not a numeric key"),
        (on(), "vs_scale", "did you mean 'site.vs_scale'"),
    ],
)
def test_bad_keys(quay, key, message):
    with pytest.raises(qq.InputError, match=message):
        qq.monte_carlo(RECORDS, quay, {key: stats.norm()}, samples=2, seed=1, motion_at="surface")


@pytest.mark.parametrize(
    ("walls", "keywords", "message"),
    [
        ([wall(), on()], {}, "motion_at is missing, and Caisson.* has a profile"),
        ([on(), wall(name="bare")], {"motion_at": "bedrock"}, "bare: site.profile is missing"),
        (on(), {"motion_at": "bedrock", "response": "fdel"}, "keywords of site_response"),
        (on(), {"motion_at": "bedrock", "response": {"metod": "fdel"}}, "mean 'method'"),
        (on(), {"motion_at": "bedrock", "response": {"method": "fdl"}}, "mean 'fdel'"),
        (on(), {"motion_at": "surface", "response": {"method": "fdel"}}, "need no site response"),
    ],
)
def test_bad_settings(walls, keywords, message):
    with pytest.raises(qq.InputError, match=message):
        qq.verify(RECORDS, walls, **keywords)


def test_a_nan_in_a_bare_array_is_named():
    with pytest.raises(qq.InputError, match=r"records\[0\]\[1\] is nan"):
        qq.verify([[0, np.nan, 1]], on(), dt=0.01, motion_at="bedrock")


def test_a_profile_is_found_beside_the_facility_file(tmp_path):
    keys = tomllib.loads((FOLDER / "caisson.toml").read_text("utf-8"))
    (tmp_path / "soil").mkdir()
    (tmp_path / "soil/a.csv").write_text("thickness,unit_weight,vs\n30,18,150\n0,21,500\n")

    def read(**changes):
        (tmp_path / "wall.json").write_text(json.dumps(keys | changes))
        return qq.read_facility(tmp_path / "wall.json")

    top, under = read(profile="soil/a.csv"), read(site={"profile": "soil\\a.csv"})
    assert top.profile == under.profile == qq.read_profile(tmp_path / "soil/a.csv")
    assert (top.site.t_back, under.site.t_back) == (0.8, None)
    assert pickle.loads(pickle.dumps(top)) == top
    for changes, message in (
        ({"profile": "gone.csv"}, r"wall\.json: profile: .*gone\.csv: no such file"),
        ({"site": {"profile": 3}}, r"site\.profile is 3; expected the path"),
        ({"profile": "soil/a.csv", "site": {"profile": "soil/a.csv"}}, "one of them"),
    ):
        with pytest.raises(qq.InputError, match=message):
            read(**changes)
    with pytest.raises(qq.InputError, match="expected a Profile, which read_profile"):
        wall(profile="soil/a.csv")
