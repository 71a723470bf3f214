"""Site response by propagator matrices of displacement and stress, in plain NumPy."""

import numpy as np

MODULI = {
    "shake": lambda h: 1 + 2j * h,
    "shake91": lambda h: 1 - 2 * h**2 + 2j * h * np.sqrt(1 - h**2),
    "dormieux": lambda h: np.sqrt(1 - 4 * h**2) + 2j * h,
}


def on_curves(profile, strains):
    """G/G0 and damping of each layer. A strain may be an array, by frequency."""
    states = []
    for layer, curves, strain in zip(profile.layers, profile.curves, [*strains, 0], strict=True):
        if curves is None:
            states.append((1.0, layer.damping))
        else:
            x, points = np.log(np.maximum(strain, 1e-300)), np.log(curves.strain)
            states.append([np.interp(x, points, y) for y in (curves.modulus_ratio, curves.damping)])
    return states


class Solution:
    def __init__(self, record, profile, states, n_fft, motion_at="bedrock", modulus="shake"):
        self.layers, self.n_fft = profile.layers, n_fft
        self.f = np.fft.rfftfreq(n_fft, record.dt)
        self.omega = 2 * np.pi * np.maximum(self.f, 1e-12)
        self.density = [layer.unit_weight / 9.8 for layer in self.layers]
        self.g = [
            rho * layer.vs**2 * ratio * MODULI[modulus](h)
            for rho, layer, (ratio, h) in zip(self.density, self.layers, states, strict=True)
        ]
        self.tops = [(np.ones_like(self.f), np.zeros_like(self.f))]
        for m, layer in enumerate(self.layers[:-1]):
            self.tops.append(self.unit(m, layer.thickness))
        given = {"bedrock": self.twice_rising(-1, 0), "within": self.tops[-1][0], "surface": 1}
        self.drive = np.fft.rfft(record.acc, n_fft) / given[motion_at]

    def unit(self, m, z):
        k, (u, stress) = self.omega * np.sqrt(self.density[m] / self.g[m]), self.tops[m]
        stiffness = k * self.g[m]
        cos, sin = np.cos(k * z), np.sin(k * z)
        return u * cos + stress / stiffness * sin, stress * cos - u * stiffness * sin

    def twice_rising(self, m, z):
        u, stress = self.unit(m, z)
        return u + stress / (1j * self.omega * np.sqrt(self.density[m] * self.g[m]))

    def spectrum(self, quantity, m, z):
        u, stress = self.unit(m, z)
        if quantity in ("motion", "outcrop"):
            return self.drive * (u if quantity == "motion" else self.twice_rising(m, z))
        stress = -stress * self.drive / self.omega**2 / 100 * (self.f > 0)
        return stress if quantity == "stress" else stress / self.g[m]

    def history(self, quantity, m, z):
        return np.fft.irfft(self.spectrum(quantity, m, z), self.n_fft)

    def peaks(self, quantity, fraction=0.5):
        soils = enumerate(self.layers[:-1])
        return np.array(
            [abs(self.history(quantity, m, fraction * s.thickness)).max() for m, s in soils]
        )


def parzen(amplitude, df, bandwidth):
    x = (
        np.pi
        / 2
        * 280
        / 151
        / bandwidth
        * df
        * np.arange(-amplitude.size // 4, amplitude.size // 4)
    )
    window = np.sinc(x[abs(x) < np.pi] / np.pi) ** 4
    total = np.convolve(np.ones_like(amplitude), window, "same")
    return np.convolve(amplitude, window, "same") / total


def iterate(record, profile, n_fft, *, method="eql", ratio=0.65, rounds=60, **options):
    strains = [0.0] * (len(profile.layers) - 1)
    for _ in range(rounds):
        solution = Solution(record, profile, on_curves(profile, strains), n_fft, **options)
        strains = list(ratio * solution.peaks("strain"))
        for m in range(len(strains) if method == "fdel" else 0):
            amplitude = abs(solution.spectrum("strain", m, profile.layers[m].thickness / 2))
            shape = parzen(amplitude, solution.f[1], 1.0)
            strains[m] = strains[m] * shape / shape.max()
    return solution
