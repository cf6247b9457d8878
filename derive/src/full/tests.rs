use std::sync::{Arc, LazyLock};

use waj_numerics::{Backend, DoubleDouble, Job, Lanes, QuadDoubleLanes};
use waj_process::Colour;

use super::*;
use crate::masters::{STATION, Station, invariants_from};
use crate::wide::Packed;

/// The share of the photon on a loop that has 1/N_c.
const ON_LOOP_OVER_COLOURS: Structure = Structure {
    colours: -1,
    ..Structure::PHOTON_ON_LOOP
};

/// The terms of `Colour::Best`, the new ones, and [`ON_LOOP_OVER_COLOURS`]. `WAJ_REDUCTIONS` may name a folder for their reductions.
pub(crate) static AMPLITUDES: LazyLock<Arc<Amplitudes>> = LazyLock::new(|| {
    let known = Colour::Best.terms().iter().copied().map(Structure::of);
    let all = Vec::from_iter(
        known
            .chain(Structure::NEW.map(|new| new.0))
            .chain([ON_LOOP_OVER_COLOURS]),
    );
    let folder = std::env::var_os("WAJ_REDUCTIONS");
    // A thread of the shared pool could take up, while it waits here, a job that waits for this.
    let pool = rayon::ThreadPoolBuilder::new().build().unwrap();
    pool.install(|| Amplitudes::new(&all, folder.as_ref().map(Path::new)))
        .unwrap()
        .into()
});

type Value = Complex<Packed<DoubleDouble>>;

/// The finite remainders of some requests, from ε⁻⁴ to ε⁰, when the functions have the values of another point.
struct Unrelated<'a>(&'a [Request<Packed<DoubleDouble>>]);

impl Job for Unrelated<'_> {
    type Output = Vec<Vec<Laurent<Packed<DoubleDouble>>>>;

    fn run<L: Lanes>(self) -> Self::Output {
        let station = Station::<Packed<DoubleDouble<L>>>::new(24, STATION).unwrap();
        let (values, _) = station
            .values(invariants_from(
                [-0.3, -0.7, -0.2, -0.5, -0.4, -0.9].map(Real::from_f64),
            ))
            .unwrap();
        let own = self.0[0]
            .spinors
            .invariants(CyclicOrder::LEADING)
            .map(|s| s.0[0]);
        let table = Table::new(&values, &station.values(own).unwrap().1);
        let precision = Precision::<Packed<QuadDoubleLanes<L>>>::new(16, 1e-2);
        let bare = AMPLITUDES
            .bare::<Packed<DoubleDouble<L>>, _>(&table, self.0, &precision)
            .unwrap();
        let finite = |bare: &Bare<_>| {
            let series = Vec::from_iter(bare.iter().map(|series| from_fn(|k| series[k])));
            remainders(
                AMPLITUDES.structures(),
                &series,
                &table,
                CyclicOrder::LEADING,
                Real::from_f64(0.37),
            )
        };
        bare.iter().map(finite).collect()
    }
}

/// The functions are algebraically independent, so what holds for values that have nothing to do with the coefficients
/// holds function by function.
#[test]
fn the_poles_cancel_and_the_ward_identities_hold_function_by_function() {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut spinor = || [(); 2].map(|()| Value::from_f64([rng.f64() - 0.5, rng.f64() - 0.5]));
    let lambda = [(); 4].map(|()| spinor());
    let spinors = Spinors {
        lambda,
        lambda_tilde: from_fn(|k| lambda[k].map(|x| if k % 2 == 0 { x.conj() } else { -x.conj() })),
    };
    let mut transverse = |k: usize| {
        FourVector::outer(lambda[k], spinor())
            + FourVector::outer(spinor(), spinors.lambda_tilde[k])
    };
    let states = States {
        photon: transverse(0),
        gluon: transverse(2),
        w: transverse(1) + transverse(3),
    };
    let [photon, gluon] = [
        States {
            photon: spinors.momentum(1),
            ..states
        },
        States {
            gluon: spinors.momentum(3),
            ..states
        },
    ];
    let conserved = States {
        w: spinors.w_momentum(crate::diagrams::Process::FourPoint),
        ..states
    };
    let cases = [
        (Source::Quark, states),
        (Source::None, states),
        (Source::Loop, states),
        (Source::Quark, photon),
        (Source::Quark, gluon),
        (Source::None, gluon),
        (Source::None, conserved),
        (Source::Loop, photon),
        (Source::Loop, gluon),
    ];
    let requests = cases.map(|(source, states)| Request {
        source,
        legs: CyclicOrder::LEADING,
        spinors,
        states,
    });
    let results = Backend::default().run(Unrelated(&requests));
    let [five, four, on_loop, longitudinal, vanishing @ ..] = &results[..] else {
        unreachable!();
    };

    let is_small = |value: Value| value.size() < 1e-11 * five[0][4].size();
    for (term, structure) in AMPLITUDES.structures().iter().enumerate() {
        assert!(
            results
                .iter()
                .flat_map(|all| &all[term][..4])
                .all(|&pole| is_small(pole)),
            "{structure:?}"
        );
        assert!(
            vanishing.iter().all(|all| is_small(all[term][4])),
            "{structure:?}"
        );
        // A longitudinal photon leaves the four-point amplitude, which the photon's emission from the W cancels.
        assert!(
            is_small(longitudinal[term][4] - four[term][4]),
            "{structure:?}"
        );
        let own = if structure.flavours == Flavours::Charges {
            on_loop
        } else {
            five
        };
        assert!(
            own[term][4].size() > 1e-3 * five[0][4].size(),
            "{structure:?}"
        );
    }
    // Nothing is subtracted from the photon on a loop, and its colour is N_c − 4/N_c.
    let [.., leading, over_colours] = &on_loop[..] else {
        unreachable!();
    };
    assert!(is_small(leading[4] * leading[4].int(4) + over_colours[4]));
}

#[test]
fn a_reduction_is_kept_and_a_damaged_one_is_made_again() {
    let folder = tempfile::tempdir().unwrap();
    let make = || {
        Amplitudes::new(
            &[Structure::TREE, Structure::new(1, 1, 0)],
            Some(folder.path()),
        )
        .map(drop)
    };
    make().unwrap();
    let path = std::fs::read_dir(folder.path())
        .unwrap()
        .next()
        .unwrap()
        .unwrap()
        .path();
    let (bytes, modified) = (std::fs::read(&path).unwrap(), || {
        std::fs::metadata(&path).unwrap().modified().unwrap()
    });
    let first = modified();
    make().unwrap();
    assert_eq!(modified(), first);
    for damaged in [
        &bytes[..bytes.len() - 4],
        &[&bytes[..90], &[!bytes[90]], &bytes[91..]].concat(),
        &[],
    ] {
        std::fs::write(&path, damaged).unwrap();
        make().unwrap();
        assert!(std::fs::read(&path).unwrap() == bytes);
    }
    let refusal = Amplitudes::new(&[Structure::TREE, Structure::new(1, 1, 0)], Some(&path))
        .err()
        .unwrap();
    assert!(refusal.to_string().starts_with("cannot write to"));
}
