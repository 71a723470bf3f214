"""The equations of a wall's calculation, in the notation of `blocks.typeset`."""

from typing import Final

#: Of sand, on either side.
EARTH: Final = {
    "active": (
        "Sand: p = K cos δ · σ_v, with δ the angle of wall friction and θ = atan k",
        "K = cos²(φ − θ) / (cos θ cos(δ + θ) [1 + √(sin(φ + δ) sin(φ − θ) / cos(δ + θ))]²)",
    ),
    "passive": (
        "Sand: p = K cos δ · σ_v, with δ negative and θ = atan k",
        "K = cos²(φ − θ) / (cos θ cos(δ − θ) [1 − √(sin(φ − δ) sin(φ − θ) / cos(δ − θ))]²)",
    ),
}
CLAY: Final = {
    "active": (
        "Clay: p = σ_v sin(ζ + θ) / (cos θ sin ζ) − c / (cos ζ sin ζ), never negative",
        "ζ = atan √(1 − (σ_v + surcharge) tan θ / 2c), with θ = atan k",
    ),
    "passive": ("Clay: p = σ_v + 2c",),
}
OVERBURDEN: Final = {
    "active": (
        "σ_v = surcharge + Σ γ h, with γ′ = γ_sat − 10 for γ under the residual water level",
        "k = k_h above that level; below, k = k_h (2σ + γ_sat h) / (2σ′ + γ′ h) for a layer of "
        "thickness h under the total and effective overburden σ and σ′, surcharge included",
    ),
    "passive": ("σ_v and k are as above, but from the seabed down and with no surcharge",),
}
FADING: Final = (
    "* p runs straight from its value at the seabed, under k, to that 10 m lower, under k = 0, and "
    "never falls. The two σ_v are those at these levels"
)

#: By the first word of a load's name.
LOADS: Final = {
    "weight": "W = unit weight × area, or load × width",
    "inertia": "k_h W",
    "buoyancy": "−γ_w × area under the residual water level",
    "wall": "active earth force in sand × tan δ",
    "active": "Σ (p_top + p_bottom) h / 2",
    "passive": "Σ (p_top + p_bottom) h / 2",
    "residual": "∫ p dz, with p = γ_w × (residual level − z) to the front level, then constant",
    "dynamic": "∫ 7/8 k_h γ_w √(H_w y) dy = 7/12 k_h γ_w H_w², in water H_w deep",
}

#: The name, equation and unit of each figure, in the order of the calculation.
FIGURES: Final = {
    "vertical": ("Vertical force", "V = Σ vertical forces", "kN/m"),
    "horizontal": ("Horizontal force", "P = Σ horizontal forces", "kN/m"),
    "resisting_moment": ("Resisting moment", "M_v = Σ vertical force × arm", "kN·m/m"),
    "overturning_moment": ("Overturning moment", "M_p = Σ horizontal force × arm", "kN·m/m"),
    "strip_width": ("Loaded strip", "2b′ = 2 (M_v − M_p) / V, at most the width", "m"),
    "active_moment": ("Seaward moment", "M_a = Σ seaward force × arm", "kN·m/m"),
    "passive_moment": ("Landward moment", "M_r = Σ landward force × arm", "kN·m/m"),
    "tie_reaction": (
        "Reaction at the tie",
        "A_p, of a beam on the tie and the seabed, under the pressures above the seabed",
        "kN/m",
    ),
    "beam_moment": ("Largest moment", "M_0, of that beam", "kN·m/m"),
    "beam_moment_elevation": ("Its elevation", "where the shear is 0", "m"),
    "omega": (
        "Rowe's number",
        "ω = l_h H_T⁴ / EI in MN and m, with H_T from the tie to the seabed",
        "",
    ),
    "rowe_moment_factor": ("Factor on the moment", "μ = 4.5647 ω^(−0.2) + 0.1329", ""),
    "rowe_tie_factor": ("Factor on the reaction", "τ = 2.3174 ω^(−0.2) + 0.5514", ""),
    "rowe_tip": (
        "Rowe's highest tip",
        "seabed − H_T (5.0916 ω^(−0.2) − 0.2591); a check of its own, outside the verdict",
        "m",
    ),
    "wall_moment": ("Moment of the wall", "M = μ M_0", "kN·m/m"),
    "tie_force": ("Force of a tie", "T = τ A_p × spacing", "kN"),
    "push_force": (
        "Force of the pushed pile",
        "(T cos θ_2 + V sin θ_2) / sin(θ_1 + θ_2), with V the vertical load, and θ_1 and θ_2 the "
        "rakes of the pushed and the pulled pile",
        "kN",
    ),
    "pull_force": ("Force of the pulled pile", "(T cos θ_1 − V sin θ_1) / sin(θ_1 + θ_2)", "kN"),
    "push_tip_resistance": (
        "Pushed pile's tip resistance",
        "300 N × area in sand, 6 c × area in clay",
        "kN",
    ),
    "push_shaft_resistance": (
        "Its shaft resistance",
        "Σ (2 N, or adhesion) × perimeter × length",
        "kN",
    ),
}


def _anchor(*laws: str, unit: str) -> dict[str, tuple[str, str, str]]:
    return {
        "anchor_subgrade": ("Anchor's subgrade", f"k = {laws[0]}, unless given", unit),
        "anchor_moment": ("Anchor's largest moment", f"{laws[1]}, with B its width", "kN·m"),
        "anchor_zero_moment_depth": ("Its first zero of moment", laws[2], "m"),
        "anchor_displacement_cm": ("Its head's displacement", laws[3], "cm"),
    }


#: The further figures of a vertical anchor pile, by its type of ground.
ANCHOR: Final = {
    "C": _anchor(
        "540 N^(0.648) in C-type ground",
        "10^(−0.28846) (EI T⁶ / (Bk)²)^(1/5)",
        "10^(0.55205) (EI T / (Bk)²)^(1/5)",
        "100 × 10^(0.11328) (T⁸ / ((EI)² (Bk)⁶))^(1/5)",
        unit="kN/m^(2.5)",
    ),
    "S": _anchor(
        "592 N^(0.654) in S-type ground",
        "10^(−0.05825) (EI T⁸ / (Bk)²)^(1/7)",
        "10^(0.53473) (EI T / (Bk)²)^(1/7)",
        "100 × 10^(0.38958) (T¹⁰ / ((EI)⁴ (Bk)⁶))^(1/7)",
        unit="kN/m^(3.5)",
    ),
}

#: Each mode's resistance R over its action S.
MODES: Final = {
    "sliding": "friction × V / P",
    "overturning": "M_v / M_p",
    "bearing": "the least F of all circles",
    "embedment": "M_r / M_a",
    "wall_stress": "yield stress / (M / Z)",
    "tie": "yield force / T",
    "anchor_stress": "yield stress / (axial force / A + moment / Z)",
    "anchor_push": "(tip + shaft) / (axial force + weight)",
    "anchor_pull": "(shaft + weight) / axial force",
}
BISHOP: Final = (
    "Bishop's F = Σ[(c s + (w + q) tan φ) / (cos α + sin α tan φ / F)] / "
    "(Σ (w + q) sin α + a P / r)",
    "A slice has the width s, the buoyant weight w, the base angle α and the load q, its share of "
    "V spread over 2b′. P acts at the base, with the arm a about the centre",
)
