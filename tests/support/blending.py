"""The blend equations in double precision, from the OpenGL and KHR_blend_equation_advanced
specifications. Colours are arrays whose last axis is RGBA."""

from dataclasses import dataclass

import numpy as np

OPERAND_FACTORS = [
    f"{inverse}{operand}_{part}"
    for operand in ("src", "dst", "constant", "src1")
    for part in ("color", "alpha")
    for inverse in ("", "one_minus_")
]
FACTORS = ["zero", "one", "src_alpha_saturate", *OPERAND_FACTORS]
EQUATIONS = ["add", "subtract", "reverse_subtract", "min", "max"]


def numbers(values):
    return " ".join(repr(float(value)) for value in np.ravel(values))


def _luminance(color):
    return (color @ [0.30, 0.59, 0.11])[..., None]


def _spread(color):
    return color.max(-1, keepdims=True) - color.min(-1, keepdims=True)


def _with_luminance(color, donor):
    light = _luminance(donor)
    color = color + light - _luminance(color)
    low, high = color.min(-1, keepdims=True), color.max(-1, keepdims=True)
    color = np.where(low < 0, light + (color - light) * light / (light - low), color)
    return np.where(high > 1, light + (color - light) * (1 - light) / (high - light), color)


def _with_saturation(color, donor):
    stretched = (color - color.min(-1, keepdims=True)) * _spread(donor) / _spread(color)
    return np.where(_spread(color) > 0, stretched, 0)


def _hard_light(s, d):
    return np.where(s <= 0.5, 2 * s * d, 1 - 2 * (1 - s) * (1 - d))


def _soft_light(s, d):
    lifted = np.where(d <= 0.25, d * ((16 * d - 12) * d + 3), np.sqrt(d) - d)
    return np.where(s <= 0.5, d - (1 - 2 * s) * d * (1 - d), d + (2 * s - 1) * lifted)


ADVANCED = {
    "multiply": lambda s, d: s * d,
    "screen": lambda s, d: s + d - s * d,
    "overlay": lambda s, d: _hard_light(d, s),
    "darken": np.minimum,
    "lighten": np.maximum,
    "colordodge": lambda s, d: np.where(d <= 0, 0, np.where(s < 1, np.minimum(1, d / (1 - s)), 1)),
    "colorburn": lambda s, d: np.where(
        d >= 1, 1, np.where(s > 0, 1 - np.minimum(1, (1 - d) / s), 0)
    ),
    "hardlight": _hard_light,
    "softlight": _soft_light,
    "difference": lambda s, d: np.abs(d - s),
    "exclusion": lambda s, d: s + d - 2 * s * d,
    "hsl_hue": lambda s, d: _with_luminance(_with_saturation(s, d), d),
    "hsl_saturation": lambda s, d: _with_luminance(_with_saturation(d, s), d),
    "hsl_color": _with_luminance,
    "hsl_luminosity": lambda s, d: _with_luminance(d, s),
}


def _advanced(equation, source, destination):
    s_alpha, d_alpha = source[..., 3:], destination[..., 3:]
    with np.errstate(all="ignore"):
        s, d = source[..., :3], np.where(d_alpha > 0, destination[..., :3] / d_alpha, 0)
        mixed = ADVANCED[equation](s, d)
    both = s_alpha * d_alpha
    color = mixed * both + s * (s_alpha - both) + d * (d_alpha - both)
    return np.concatenate([color, s_alpha + d_alpha - both], -1)


def factor(name, operands):
    ones = np.ones_like(operands["dst"])
    if name in ("zero", "one"):
        return ones * (name == "one")
    if name == "src_alpha_saturate":
        ones[..., :3] = np.minimum(operands["src"][..., 3:], 1 - operands["dst"][..., 3:])
        return ones
    operand, part = name.removeprefix("one_minus_").split("_")
    value = ones * (operands[operand][..., 3:] if part == "alpha" else operands[operand])
    return 1 - value if name.startswith("one_minus_") else value


def _classic(equation, source_factor, destination_factor, operands):
    source, destination = operands["src"], operands["dst"]
    if equation in ("min", "max"):
        return (np.minimum if equation == "min" else np.maximum)(source, destination)
    s, d = source * factor(source_factor, operands), destination * factor(
        destination_factor, operands
    )
    return {"add": s + d, "subtract": s - d, "reverse_subtract": d - s}[equation]


@dataclass(frozen=True)
class State:
    factors: tuple = ("src_alpha", "one_minus_src_alpha", "one", "one_minus_src_alpha")
    equations: tuple = ("add", "add")  # or one advanced equation
    constant: tuple = (0, 0, 0, 0)
    premultiply: bool = False

    @staticmethod
    def random(rng):
        return State(
            tuple(rng.choice(FACTORS, 4)),
            tuple(rng.choice(EQUATIONS, 2)),
            tuple(rng.random(4)),
            rng.random() < 0.3,
        )

    def text(self):
        return (
            f"blend {' '.join(self.factors)}\nequation {' '.join(self.equations)}\n"
            f"blend-color {numbers(self.constant)}\npremultiply {'on' if self.premultiply else 'off'}\n"
        )

    def apply(self, source, destination, source1=(1, 1, 1, 1), clamp=True):
        source, destination = np.array(source, float), np.array(destination, float)
        if self.equations[0] in ADVANCED:
            result = _advanced(self.equations[0], source, destination)
        else:
            if self.premultiply:
                source[..., :3] *= source[..., 3:]
            operands = {
                "src": source,
                "dst": destination,
                "constant": np.array(self.constant),
                "src1": np.array(source1),
            }
            result = _classic(self.equations[0], *self.factors[:2], operands)
            result[..., 3] = _classic(self.equations[1], *self.factors[2:], operands)[..., 3]
        return result.clip(0, 1) if clamp else result


OVER = State()


def to_linear(encoded):
    encoded = np.asarray(encoded, float)
    return np.where(encoded <= 0.04045, encoded / 12.92, ((encoded + 0.055) / 1.055) ** 2.4)


def to_encoded(linear):
    linear = np.asarray(linear, float)
    return np.where(linear <= 0.0031308, linear * 12.92, 1.055 * linear ** (1 / 2.4) - 0.055)
