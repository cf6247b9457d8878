//! The numerators that make integrals pure, topology by topology.
//!
//! The choices are those of Abreu, Ita, Moriello, Page, Tschernow and Zeng (arXiv:2005.04195), restated in dual
//! coordinates, where one formula serves every placement of a topology on the five dual points.
//!
//! The letters `i` to `m` stand for dual points. In a numerator,
//!
//! | name | is |
//! |---|---|
//! | `xij` | (xᵢ − xⱼ)² |
//! | `ai`, `bi`, `c` | (la + xᵢ)², (lb + xᵢ)², (la − lb)² |
//! | `kallen` | the root of the Källén function of `xij`, `xjk` and `xik`, which is rational if one is null |
//! | `box` | `xik xjl - xij xkl - xjk xil` |
//! | `muaa`, `muab` | products of the loop momenta's extra-dimensional parts |
//! | `tr5`, `sqrtD3`, `sqrtD3x` | the three roots |

/// A graph with some of its placements, and the numerators that are pure on each.
pub(super) struct Topology {
    pub name: &'static str,
    /// The points that la touches and, after a bar, those that lb touches. The two loops share a line.
    pub lines: &'static str,
    /// The values of `i`, `j` and so on, one word for each placement. Mirror images are implied.
    pub placements: &'static str,
    pub numerators: &'static [&'static str],
}

const fn topology(
    name: &'static str,
    lines: &'static str,
    placements: &'static str,
    numerators: &'static [&'static str],
) -> Topology {
    Topology {
        name,
        lines,
        placements,
        numerators,
    }
}

#[rustfmt::skip]
pub(super) const ONE_LOOP: &[Topology] = &[
    topology("bubble", "ij", "01 02 13 24", &["eps (1 - 2 eps)"]),
    topology("triangle", "ijk", "013", &["-eps^2 kallen"]),
    topology("box", "ijkl", "1234 0123 0124", &["eps^2 box"]),
    topology("pentagon", "ijklm", "01234", &["eps^2 tr5 muaa"]),
];

const BUBBLE_BOX: &str = "eps^3 (1 - 2 eps) kallen";
const DOTTED_RUNG: &str = "eps^3 box/c";
const ODD_DOTTED_RUNG: &str = "eps^3 tr5 muaa/c";
const SLASHED_BOX: &str = "eps^4 (xik + xjl - xjk - xil)";
const DOUBLE_BOX: &str = "eps^4 xik box";
const DOUBLE_BOX_TENSOR: &str = "eps^4 xik kallen al";
const ODD_PENTABOX: [&str; 2] = ["eps^4 xil tr5 muab", "eps^4 xil tr5 muaa"];

/// Every two-loop topology that has masters and is not a product of one-loop integrals.
#[rustfmt::skip]
pub(super) const TWO_LOOPS: &[Topology] = &[
    topology("sunrise", "i|j", "01 02 13 24", &["-eps (1 - 2 eps) (2 - 3 eps) (1 - 3 eps)/xij"]),
    topology("bubble-triangle", "ij|k", "132 243 012 021 023 024 134 240", &["eps^2 (1 - 2 eps) (1 - 3 eps)"]),
    topology("bubble-triangle", "ij|k", "013 130", &[
        "eps^3 kallen/c",
        "2 eps^2 (1 - 2 eps) (1 - 3 eps) - eps^3 (xik + xjk - xij)/c",
    ]),
    topology("bubble-box", "ijk|l", "1234 2340 0234 0243 0123 0124 1230 0231 0241", &[BUBBLE_BOX]),
    topology("bubble-box", "ijk|l", "0134", &[BUBBLE_BOX, DOTTED_RUNG]),
    topology("kite", "ij|ik", "012 023 204 013 301", &["eps^4 kallen"]),
    topology("slashed-box", "ij|kl", "2340", &[SLASHED_BOX]),
    topology("slashed-box", "ij|kl", "1240", &[DOTTED_RUNG]),
    topology("slashed-box", "ij|kl", "0234 0134 1340", &[SLASHED_BOX, DOTTED_RUNG]),
    topology("slashed-box", "ij|kl", "0124", &[
        "eps^4 sqrtD3x",
        DOTTED_RUNG,
        "eps^3 xkl (xij - xjl)/bl",
        "eps^3 xkl (xij - xik)/bk",
        "eps^3 xij (xik - xkl)/ai",
    ]),
    topology("box-triangle", "ijk|kl", "3402 4320 1230 2103 0124 2301 2401 3401", &[
        "eps^4 (xik (xjl - xkl) + xjk xkl)",
    ]),
    topology("bubble-pentagon", "ijkl|m", "12340 01234 40123", &["eps^3 (1 - 2 eps) box", ODD_DOTTED_RUNG]),
    topology("box-triangle", "ijk|lm", "12340 01234", &[
        "eps^4 (xik (xjm - xjl) - xij xkm + xjk xil)",
        ODD_DOTTED_RUNG,
    ]),
    topology("box-triangle", "ijk|lm", "23401", &[
        "eps^4 xik sqrtD3",
        "eps^4 xik (xlm + xjm - xjl) - eps^3 xik xlm xjm/bm",
        "eps^4 xik (xlm + xjl - xjm) - eps^3 xik xlm xjl/bl",
        "eps^4 xik (xlm + xjm - xjl) + eps^3 xik (xkm aj/ak + xlm bj/bl)",
        ODD_DOTTED_RUNG,
        "eps^3 tr5 muab/c",
    ]),
    topology("double-box", "ijk|kli", "0234 4023", &[DOUBLE_BOX, DOUBLE_BOX_TENSOR]),
    topology("double-box", "ijk|kli", "0134", &[
        DOUBLE_BOX,
        DOUBLE_BOX_TENSOR,
        "2 eps^4 xik^2 bj + eps^3 xik (2 (xij + xjk) bi bk/bl - (xjk ak bi + xij ai bk)/c)",
    ]),
    topology("double-box", "ijk|kli", "1340", &[DOUBLE_BOX, "eps^4 xik ((xil - xij + xjl) ak + (xij - xik) al)"]),
    topology("double-box", "ijk|kli", "1240", &[
        DOUBLE_BOX,
        "(xik - xjk) (eps^4 xik al + eps^3 xil ak (ai/aj - bi/c/2))",
    ]),
    topology("double-box", "ijk|klm", "12340 21043 10432", &[
        "eps^4 xkm box",
        "eps^4 xkm kallen al",
        "eps^4 tr5 muab",
    ]),
    topology("pentagon-triangle", "ijkl|lm", "43210", &["eps^4 tr5 muaa"]),
    topology("pentabox", "ijkl|lmi", "01234 40123", &["eps^4 xil box am", ODD_PENTABOX[0], ODD_PENTABOX[1]]),
    topology("pentabox", "ijkl|lmi", "12340", &["eps^4 box (xil am - xim al)", ODD_PENTABOX[0], ODD_PENTABOX[1]]),
];
