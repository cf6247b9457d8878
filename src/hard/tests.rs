//! The change of scheme and the scale dependence, against the definitions of I₁, I₂ and Z.

use super::*;
use crate::Channel;
use crate::ladder::Method;
use crate::poles::pole;
use crate::remainders::Accuracy;

/// The amplitude's anomalous dimension Γ at one and two loops.
fn anomalous_dimension(poles: &Poles) -> [Complex; 2] {
    let logs: Complex = poles
        .dipoles
        .iter()
        .map(|dipole| dipole.soft * dipole.log)
        .sum();
    [0, 1].map(|order| poles.cusp[order] / 2.0 * logs + poles.partons[order])
}

/// Some values of N_c and n_f, each in every colour.
fn groups() -> impl Iterator<Item = (Colour, Group)> {
    [(3.0, 5.0), (2.0, 0.0), (5.0, 1.0)]
        .into_iter()
        .flat_map(|(colours, flavours)| {
            [
                (Colour::Leading, 0.0),
                (Colour::Best, 1.0 / colours),
                (Colour::Full, 1.0 / colours),
            ]
            .map(|(colour, inverse)| {
                (
                    colour,
                    Group {
                        colours,
                        inverse,
                        flavours,
                    },
                )
            })
        })
}

fn couplings(group: Group) -> Couplings {
    Couplings::new(0.118)
        .unwrap()
        .with_colours(group.colours as u32)
        .unwrap()
        .with_flavours(group.flavours as u32)
}

#[test]
fn conversion_is_the_finite_limit_of_the_pole_operators() {
    for (_, group) in groups() {
        let poles = Poles::new(group, [2.0, -0.15, -0.6], Scale::GEV);
        let (gamma, beta) = (anomalous_dimension(&poles), poles.beta[0]);
        let slope = poles
            .cusp
            .map(|cusp| (group.inverse - 2.0 * group.colours) * cusp);
        let z1 = pole(2, slope[0] / 4.0) + pole(1, gamma[0] / 2.0);
        let z2 = pole(0, 0.5) * z1 * z1
            + pole(3, -3.0 / 16.0 * beta * slope[0])
            + pole(2, (slope[1] - 4.0 * beta * gamma[0]) / 16.0)
            + pole(1, gamma[1] / 4.0);
        let (i1, i2) = (pole(0, 2.0) * poles.i1(), pole(0, 4.0) * poles.i2());
        let series = [i1 - z1, i2 + i1 * i1 - z1 * i1 + z1 * z1 - z2];
        for (series, closed) in series.into_iter().zip(poles.to_minimal_subtraction()) {
            for power in -4..=0 {
                let expected = if power == 0 { closed } else { Complex::ZERO };
                let found = series.coefficient(power).unwrap();
                assert!(
                    (found - expected).norm() < 1e-10,
                    "eps^{power}: {found}, not {expected}"
                );
            }
        }
    }
}

/// The scale dependence of the terms that are not known rests on H⁽²⁾. Here it is in its other usual form: for a quark
/// and a gluon, by powers of N_c, and as the coefficient of (α_s/2π)².
#[test]
fn the_running_has_the_usual_constants() {
    let (pi2, zeta3) = (PI * PI, waj_process::term::ZETA3);
    for (_, group) in groups().filter(|(colour, _)| *colour == Colour::Best) {
        let (n, nf) = (group.colours, group.flavours);
        let quark = (7.0 / 4.0 * zeta3 + 409.0 / 864.0 - 11.0 / 96.0 * pi2) * n * n
            + (-zeta3 / 4.0 - 41.0 / 108.0 - pi2 / 96.0)
            + (-1.5 * zeta3 - 3.0 / 32.0 + pi2 / 8.0) / (n * n)
            + (pi2 / 48.0 - 25.0 / 216.0) * (n * n - 1.0) * nf / n;
        let gluon = (zeta3 / 2.0 + 5.0 / 12.0 + 11.0 / 144.0 * pi2) * n * n
            + 5.0 / 27.0 * nf * nf
            + (-pi2 / 72.0 - 89.0 / 108.0) * n * nf
            - nf / (4.0 * n);
        let beta1 = 34.0 / 3.0 * n * n - 13.0 / 3.0 * n * nf + nf / n;
        let [found, _] = Poles::new(group, [1.0, -1.0, -1.0], Scale::GEV).running();
        assert!(
            (found - beta1 / 2.0 - 2.0 * (2.0 * quark + gluon)).abs() < 1e-11,
            "{found}"
        );
    }
}

/// Remainders with every term of a colour present. The tests below hold whatever the values are.
fn arbitrary_remainders(colour: Colour) -> Remainders {
    let mut random = fastrand::Rng::with_seed(1);
    let mut number = |_| Complex::new(random.f64() - 0.5, random.f64() - 0.5);
    Remainders {
        channel: Channel::UG,
        rows: std::array::from_fn(|_| std::array::from_fn(&mut number)),
        slopes: None,
        present: std::array::from_fn(|term| term < colour.terms().len()),
        start: Scale::new(2.0).unwrap(),
        dipoles: [7.0, -1.5, -2.5],
        accuracy: Accuracy {
            method: Method::DOUBLE,
            digits: None,
            flagged: false,
        },
    }
}

/// d/dlog μ of g_s (A⁽⁰⁾ + a F⁽¹⁾ + a² F⁽²⁾) is Γ times it. This ties the scale dependence in the table of terms to Γ.
#[test]
fn minimally_subtracted_amplitudes_obey_their_evolution_equation() {
    for (colour, group) in groups() {
        let remainders = arbitrary_remainders(colour);
        let qcd = Poles::new(group, remainders.dipoles, Scale::new(1f64.exp()).unwrap());
        let at = |log_mu: f64| {
            let mu = Scale::new(log_mu.exp()).unwrap();
            remainders
                .loop_orders(&couplings(group), Scheme::MsBar, mu)
                .map(|f| f.unwrap()[0])
        };
        // The five-point rule is exact for these quartic polynomials.
        let slope = |order: usize| {
            (8.0 * (at(2.0)[order] - at(0.0)[order]) - at(3.0)[order] + at(-1.0)[order]) / 12.0
        };
        let gamma = anomalous_dimension(&qcd);
        let (tree, first) = (remainders.rows[0][0], at(1.0)[0]);
        assert!((slope(0) - (gamma[0] + qcd.beta[0]) * tree).norm() < 1e-11);
        let expected = (gamma[1] + qcd.beta[1]) * tree + (gamma[0] + 3.0 * qcd.beta[0]) * first;
        assert!(
            (slope(1) - expected).norm() < 1e-9,
            "{} against {expected}",
            slope(1)
        );
    }
}

/// Catani's scheme has no cusp logarithms: g_s (A⁽⁰⁾ + a F⁽¹⁾ + a² F⁽²⁾) changes by H⁽²⁾ alone.
#[test]
fn catanis_remainders_obey_their_evolution_equation() {
    for (colour, group) in groups() {
        let remainders = arbitrary_remainders(colour);
        let [below, at, above] = [-0.5, 0.0, 0.5].map(|log_mu: f64| {
            let mu = Scale::new(log_mu.exp()).unwrap();
            remainders
                .loop_orders(&couplings(group), Scheme::Catani, mu)
                .map(|f| f.unwrap()[0])
        });
        let [on_tree, on_first] = Poles::new(group, remainders.dipoles, Scale::GEV).running();
        let slope = (above[1] - below[1]) / 2.0;
        assert!((slope - on_tree * remainders.rows[0][0] - on_first * at[0]).norm() < 1e-10);
    }
}

#[test]
fn at_full_colour_the_schemes_are_related_by_c1_and_c2_alone() {
    for (colour, group) in groups().filter(|(colour, _)| *colour != Colour::Leading) {
        let (remainders, mu) = (arbitrary_remainders(colour), Scale::new(5.0).unwrap());
        let [[first, second], [_, found]] = [Scheme::Catani, Scheme::MsBar].map(|scheme| {
            let orders = remainders.loop_orders(&couplings(group), scheme, mu);
            orders.map(|order| order.unwrap()[0])
        });
        let [c1, c2] = Poles::new(group, remainders.dipoles, mu).to_minimal_subtraction();
        let error = (found - second - c1 * first - c2 * remainders.rows[0][0]).norm();
        assert_eq!(error < 1e-10, colour == Colour::Full, "{colour}: {error:e}");
    }
}

/// Without flavours, all that the best colour could add at two loops is not known.
#[test]
fn the_unknown_terms_are_zero_at_the_collision_energy_in_each_scheme() {
    let couplings = Couplings::new(0.118).unwrap().with_flavours(0);
    for scheme in [Scheme::Catani, Scheme::MsBar] {
        let added = |mu: f64| {
            let [leading, best] = [Colour::Leading, Colour::Best].map(|colour| {
                let orders = arbitrary_remainders(colour).loop_orders(
                    &couplings,
                    scheme,
                    Scale::new(mu).unwrap(),
                );
                orders[1].unwrap()[2]
            });
            (best - leading).norm()
        };
        assert!(added(7f64.sqrt()) < 1e-11 && added(3.0) > 0.1, "{scheme}");
    }
}

#[test]
fn the_orders_add_up_to_the_squared_amplitude() {
    let remainders = arbitrary_remainders(Colour::Best);
    let couplings = Couplings::new(1e-3).unwrap();
    let a = 1e-3 / (4.0 * PI);
    for scheme in [Scheme::Catani, Scheme::MsBar] {
        let [first, second] = remainders
            .loop_orders(&couplings, scheme, Scale::GEV)
            .map(Option::unwrap);
        let tree = remainders.rows[0];
        let square = |a: f64| {
            let sum = add(add(tree, a, first), a * a, second);
            interference(&sum, &sum) / remainders.h0()
        };
        let hard = remainders.hard_function(&couplings, scheme, Scale::GEV);
        let (odd, even) = (
            (square(a) - square(-a)) / 2.0,
            (square(a) + square(-a)) / 2.0 - 1.0,
        );
        assert!((hard.nlo().unwrap() / hard.born() / odd - 1.0).abs() < 1e-3);
        assert!((hard.nnlo().unwrap() / hard.born() / even - 1.0).abs() < 1e-3);
    }
}
