"""The equations of a wall's calculation, as the page prints them."""

from typing import Final

SAND: Final = (
    "Sand: p = K cos δ · σv, with σv the effective vertical stress, surcharge included, and "
    "θ = atan k. Above water k = kh; below, k = kh (2σ + γsat h) / (2σ′ + γ′ h) for a layer of "
    "thickness h under the total and effective overburden σ and σ′."
)
EARTH: Final = {
    "active": "K = cos²(φ − θ) / (cos θ cos(δ + θ) [1 + √(sin(φ + δ) sin(φ − θ) / cos(δ + θ))]²).",
    "passive": "K = cos²(φ − θ) / (cos θ cos(δ − θ) [1 − √(sin(φ − δ) sin(φ − θ) / cos(δ − θ))]²), "
    "with δ negative.",
}
CLAY: Final = {
    "active": "Clay: p = σv sin(ζ + θ) / (cos θ sin ζ) − c / (cos ζ sin ζ), never negative, with "
    "ζ = atan √(1 − (σv + surcharge) tan θ / 2c). Below the seabed p runs straight to its value "
    "under k = 0 at 10 m down, and never falls; there the two σv are those at these levels.",
    "passive": "Clay: p = σv + 2c.",
}

#: By the first word of a load's name.
LOADS: Final = {
    "weight": "W = unit weight × area, or load × width",
    "inertia": "kh · W",
    "buoyancy": "−γw × area below the residual water level",
    "wall": "active earth force × tan δ in sand",
    "active": "Σ (p top + p bottom) h / 2",
    "passive": "Σ (p top + p bottom) h / 2",
    "residual": "∫ p dz; p grows by γw a metre from the residual to the front level",
    "dynamic": "∫ 7/8 kh γw √(Hw y) dy = 7/12 kh γw Hw², in water Hw deep",
}

#: The name, equation and unit of each figure, in the order of the calculation.
FIGURES: Final = {
    "vertical": ("Vertical force", "V = Σ vertical forces", "kN/m"),
    "horizontal": ("Horizontal force", "P = Σ horizontal forces", "kN/m"),
    "resisting_moment": ("Resisting moment", "Mv = Σ vertical force × arm", "kN·m/m"),
    "overturning_moment": ("Overturning moment", "Mp = Σ horizontal force × arm", "kN·m/m"),
    "strip_width": ("Loaded strip", "2b′ = 2 (Mv − Mp) / V, at most the width", "m"),
    "active_moment": ("Seaward moment", "Ma = Σ seaward force × arm", "kN·m/m"),
    "passive_moment": ("Landward moment", "Mr = Σ landward force × arm", "kN·m/m"),
    "tie_reaction": ("Reaction at the tie", "Ap, of a beam on the tie and the seabed", "kN/m"),
    "beam_moment": ("Largest moment", "M0, of that beam, where its shear is 0", "kN·m/m"),
    "beam_moment_elevation": ("Its elevation", "", "m"),
    "omega": ("Rowe's number", "ω = lh HT⁴ / EI, with HT from the tie to the seabed", ""),
    "rowe_moment_factor": ("Factor on the moment", "μ = 4.5647 ω^(−0.2) + 0.1329", ""),
    "rowe_tie_factor": ("Factor on the reaction", "τ = 2.3174 ω^(−0.2) + 0.5514", ""),
    "rowe_tip": ("Rowe's highest tip", "seabed − HT (5.0916 ω^(−0.2) − 0.2591)", "m"),
    "wall_moment": ("Moment of the wall", "M = μ M0", "kN·m/m"),
    "tie_force": ("Force of a tie", "T = τ Ap × spacing", "kN"),
    "anchor_subgrade": (
        "Anchor's subgrade",
        "given, or k = 540 N^0.648 in C-type ground and 592 N^0.654 in S-type",
        "kN/m^2.5 (C), kN/m^3.5 (S)",
    ),
    "anchor_moment": (
        "Anchor's largest moment",
        "C: 10^(−0.28846) (EI T⁶ / (Bk)²)^(1/5); S: 10^(−0.05825) (EI T⁸ / (Bk)²)^(1/7)",
        "kN·m",
    ),
    "anchor_zero_moment_depth": (
        "Its first zero of moment",
        "C: 10^0.55205 (EI T / (Bk)²)^(1/5); S: 10^0.53473 (EI T / (Bk)²)^(1/7)",
        "m",
    ),
    "anchor_displacement_cm": (
        "Its head's displacement",
        "C: 10^2.11328 (T⁸ / (EI² (Bk)⁶))^(1/5); S: 10^2.38958 (T¹⁰ / (EI⁴ (Bk)⁶))^(1/7)",
        "cm",
    ),
    "push_force": ("Force of the pushed pile", "by the statics of a pinned pair under T", "kN"),
    "pull_force": ("Force of the pulled pile", "by the statics of a pinned pair under T", "kN"),
    "push_tip_resistance": ("Tip resistance", "300 N × area in sand, 6 c × area in clay", "kN"),
    "push_shaft_resistance": ("Shaft resistance", "Σ (2 N, or adhesion) × shaft's area", "kN"),
}

#: Each mode's resistance R over its action S.
MODES: Final = {
    "sliding": "friction × V / P",
    "overturning": "Mv / Mp",
    "bearing": "Bishop's F = Σ[(c s + (w + q) tan φ) / (cos α + sin α tan φ / F)] / "
    "(Σ (w + q) sin α + a P / r), least of all circles",
    "embedment": "Mr / Ma",
    "wall_stress": "yield stress / (M / Z)",
    "tie": "yield force / T",
    "anchor_stress": "yield stress / (N / A + M / Z)",
    "anchor_push": "(tip + shaft) / (axial force + weight)",
    "anchor_pull": "(shaft + weight) / axial force",
}
