//! The families of the amplitudes: the planar ones, three hexa-boxes and two double pentagons.

use std::sync::LazyLock;

use waj_numerics::prime::Fp;

use super::{Family, Loops, Momentum, Point, Sector};

/// The number of dual points outside the loops of a planar graph.
pub const REGIONS: usize = 5;
/// The place of (l_a − l_b)² among the lines of the planar family.
pub const RUNG: usize = 2 * REGIONS;

/// The two dual points whose squared distance each invariant is. All other distances are null.
pub const ENDS: [[usize; 2]; 6] = [[0, 1], [0, 2], [1, 3], [2, 4], [0, 3], [1, 4]];

/// The place of (xᵢ − xⱼ)² among the six invariants, or `None` where it vanishes.
pub fn invariant_between(i: usize, j: usize) -> Option<usize> {
    ENDS.iter().position(|&ends| ends == [i.min(j), i.max(j)])
}

impl Point {
    /// (xᵢ − xⱼ)², for the dual points of the planar family.
    pub fn distance(&self, i: usize, j: usize) -> Fp {
        invariant_between(i, j).map_or(self.eps.prime().zero(), |k| self.invariants[k])
    }
}

/// The dual points x₀ to x₄ are those of the order (W, 2, 3, 4, 1). The loop momenta are measured from x₂.
const PLANAR: &str = "k+341 k-2 k k+3 k+34 l+341 l-2 l l+3 l+34 k-l";

/// Each with its lines and the digits of those that are not in the graph, counted from zero in hexadecimal.
///
/// A word is a momentum: `k` and `l` are the loops', and a digit or `W` is a leg's. A sign holds up to the next one.
#[rustfmt::skip]
const NON_PLANAR: [(&str, &str, &str); 5] = [
    ("hexa-box-mzz", "k k+W k+W2 k+W23 k+W234 l l+4 l-W l+34 k+l k+l-1", "478"),
    ("hexa-box-zmz", "k k+2 k+2W k+2W4 k+2W43 l l+3 l-2 l+34 k+l k+l-1", "478"),
    ("hexa-box-zzz", "k k+2 k+23 k+234 k+2341 l l+1 l-2 l+14 k+l k+l-W", "478"),
    ("double-pentagon-mzz", "k k+W k+W2 k+W23 k+W234 l l+4 l+43 l-W k+l k+l-1", "348"),
    ("double-pentagon-zzz", "k k+1 k+12 k+124 k+1243 l l+3 l+34 l-1 k+l k+l-W", "348"),
];

impl Family {
    /// The lines (l_a + xᵢ)² for i = 0…4, and at two loops (l_b + xᵢ)² and (l_a − l_b)².
    pub fn planar(loops: Loops) -> &'static Self {
        static FAMILIES: LazyLock<[Family; 2]> = LazyLock::new(|| {
            let lines = Vec::from_iter(PLANAR.split(' ').map(momentum));
            [
                Family::new("pentagon", lines[..REGIONS].into(), vec![arc(0, REGIONS)]),
                Family::new("planar", lines, planar_tops()),
            ]
        });
        &FAMILIES[loops.count() - 1]
    }

    /// The planar families of one and two loops, and then the others.
    pub fn all() -> impl Iterator<Item = &'static Self> + Clone {
        [Loops::One, Loops::Two]
            .map(Self::planar)
            .into_iter()
            .chain(Self::non_planar())
    }

    /// The hexa-boxes and the double pentagons. The letters of a name say where the W is, as in arXiv:2306.15431.
    pub fn non_planar() -> &'static [Self; 5] {
        static FAMILIES: LazyLock<[Family; 5]> = LazyLock::new(|| {
            NON_PLANAR.map(|(name, lines, absent)| {
                let bits = absent.chars().filter_map(|digit| digit.to_digit(16));
                let top = bits.fold(Sector::ALL.0, |top, bit| top & !(1 << bit));
                Family::new(
                    name,
                    lines.split(' ').map(momentum).collect(),
                    vec![Sector(top)],
                )
            })
        });
        &FAMILIES
    }
}

/// Reads a word of the tables above.
fn momentum(word: &str) -> Momentum {
    let (mut sum, mut sign) = (Momentum::default(), 1);
    for letter in word.bytes() {
        let term = match letter {
            b'+' | b'-' => {
                sign = if letter == b'+' { 1 } else { -1 };
                continue;
            }
            b'k' | b'l' => Momentum::of_loop(usize::from(letter - b'k')),
            b'W' => Momentum([0, 0, -1, -1, -1, -1]),
            digit => Momentum::of_leg(usize::from(digit - b'0')),
        };
        sum = sum + term.times(sign);
    }
    sum
}

/// So many dual points from `start` on.
pub fn arc(start: usize, length: usize) -> Sector {
    Sector((0..length).fold(0, |bits, k| bits | 1 << ((start + k) % REGIONS)))
}

/// The two loops touch the regions of two arcs that share at most their ends.
fn planar_tops() -> Vec<Sector> {
    let top = |start: usize, length: usize| {
        let other = arc(start + length - 1, REGIONS + 2 - length);
        Sector(arc(start, length).0 | other.0 << REGIONS | 1 << RUNG)
    };
    let from = |start| (1..=REGIONS + 1).map(move |length| top(start, length));
    (0..REGIONS).flat_map(from).collect()
}
