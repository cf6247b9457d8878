//! The same diagrams over a prime field, as the coefficients of the special functions.

use std::collections::BTreeMap;

use super::pieces::pieces;
use super::structure::Structure;
use crate::algebra::Number;
use crate::amplitude::{AmplitudeError, Basis, Builder, Reduced, Sampler};
use crate::diagrams::Source;
use crate::family::{Family, Integral, Momentum, Ordered, composed};
use crate::functions::{Polynomial, Symbol};
use crate::masters::{Element, Setting, expansions, stored};

/// A family's pure basis.
struct Elements(&'static Family, Vec<Element>);

impl Basis for &Elements {
    fn family(&self) -> &'static Family {
        self.0
    }

    fn terms<T: Number>(&self, invariants: [T; 6]) -> Vec<Vec<((Integral, usize), T)>> {
        let (setting, catalogue) = (
            Setting::new(self.0, invariants),
            &stored().masters.catalogue,
        );
        let terms = |element: &Element| {
            let numerator = &catalogue.integrals[element.pure].numerator;
            Vec::from_iter(setting.expand(numerator, element.placement))
        };
        self.1.iter().map(terms).collect()
    }
}

/// One term of the bare amplitude with loops. `None` if it has no diagram.
fn reduced(source: Source, structure: Structure) -> Result<Option<Reduced>, AmplitudeError> {
    let pieces = pieces(&[structure], &[source], structure.loops);
    let mut bases = BTreeMap::new();
    for Ordered { family, .. } in pieces.iter().map(|piece| piece.family) {
        let basis = || Elements(family, stored().masters.catalogue.basis(family));
        bases.entry(family.name()).or_insert_with(basis);
    }
    let mut parts = Vec::new();
    for piece in pieces {
        let (basis, order) = (&bases[piece.family.family.name()], piece.family.order);
        let image = |element: &Element| {
            stored().image((element.pure, composed(element.placement.order, order)))
        };
        let own = piece.integrands.into_iter().map(|own| own.1);
        parts.extend(own.map(|own| (own, basis, basis.1.iter().map(image).collect())));
    }
    (!parts.is_empty()).then(|| Reduced::new(parts)).transpose()
}

/// The sampler of one term's finite remainder, in the functions of `expressions/non-planar/`.
pub(crate) fn sampler(source: Source, structure: Structure) -> Result<Sampler, AmplitudeError> {
    let all = expansions();
    // The pole operators know the logarithm of s₂₄ as that of another cyclic order.
    let own_symbol = |symbol| match symbol {
        Symbol::Reordered { .. } => all.logarithm(Momentum::of_leg(2) + Momentum::of_leg(4)),
        other => other.into(),
    };
    let mut builder = Builder::new(false);
    for lower in structure.lower().chain([structure]) {
        let operator = structure.operator(lower).into_iter();
        let operator = Vec::from_iter(
            operator.map(|(shift, factor): (_, Polynomial)| (shift, factor.substitute(own_symbol))),
        );
        if operator.is_empty() {
        } else if lower.loops == 0 {
            for piece in pieces(&[lower], &[source], 0) {
                for (_, integrand) in piece.integrands {
                    builder.add_tree(integrand, &operator);
                }
            }
        } else if let Some(reduced) = reduced(source, lower)? {
            builder.add_loops(reduced, |master| all.of(master), &operator);
        }
    }
    builder.finish(false, |monomial| all.roots(monomial))
}
