"""The borings of Yamazaki and Emoto (2010). The paper's input motions are not at hand."""

import numpy as np
import pandas as pd
import pytest

import quayquake as qq


@pytest.fixture(scope="module")
def published(data):
    sites = pd.read_csv(data / "published" / "pari2010_sites.csv", index_col="boring")
    path = data / "published" / "pari2010_borings.csv"
    with pytest.warns(qq.InputWarning, match="soft for bedrock"):
        borings = qq.files.read_borings(path, water_table=sites["water_table_depth_m"])
    record = qq.synthetic_record(7, 60, seed=1)
    with pytest.warns(qq.InputWarning, match="lack of N or fines"):
        return sites, pd.read_csv(path), qq.site.liquefaction(record, borings)


def test_all_22_borings_run_and_every_row_is_accounted_for(published):
    sites, rows, result = published
    frame = result.to_frame()
    assert len(result.borings) == 22
    assert frame["depth"].tolist() == rows["depth_m"].tolist()
    expected = rows["depth_m"].between(
        rows["boring"].map(sites["water_table_depth_m"]), 20, "right"
    )
    expected &= rows["spt_n"].notna() & rows["fines_pct"].notna()
    assert frame["assessed"].tolist() == expected.tolist()
    assert np.isfinite(frame["fl"][expected]).all()
    assert (frame["note"][~expected] != "").all()
    qualified = rows["spt_n_qualifier"].notna() | rows["fines_qualifier"].notna()
    assert frame["note"].str.contains("taken as").tolist() == qualified.tolist()


@pytest.mark.parametrize("number", [17, 22, 16], ids=["Kobe", "Omaezaki", "Kushiro"])
def test_the_range_of_c_alpha_follows_from_the_published_cycles(published, number):
    sites, _, result = published
    site = sites.loc[number]
    density = result.relative_density[number - 1, result.assessed[number - 1]]
    factors = qq.site.waveform_factor([[site.nef_assessed_min], [site.nef_assessed_max]], density)
    # Half a unit of the last digit that Kobe and Omaezaki are printed to.
    expected = pytest.approx((site.c_alpha_min, site.c_alpha_max), abs=0.05)
    assert (factors.min(), factors.max()) == expected


def test_a_published_boring_without_its_water_table_is_refused(data):
    with pytest.raises(qq.InputError, match="boring 17 has no water table"):
        qq.files.read_boring(data / "published" / "pari2010_borings.csv", select=17)
