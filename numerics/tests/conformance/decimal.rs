//! Reading and printing.

use dashu_ratio::RBig;
use waj_numerics::{DoubleDouble, Field, QuadDouble, Real, Scalar, TripleDouble};

use crate::arithmetic::{exact, random};

#[test]
fn printing_agrees_with_the_standard_library_on_doubles() {
    let mut rng = fastrand::Rng::with_seed(2);
    let special = [
        0.0,
        0.5,
        1.5,
        2.5,
        9.9999,
        0.04,
        -0.96,
        1e22,
        f64::MAX,
        5e-324,
    ];
    for x in special
        .into_iter()
        .chain((0..200).map(|_| random(&mut rng)))
    {
        let wide = QuadDouble::from(x);
        for precision in [0, 1, 3, 40] {
            assert_eq!(
                format!("{wide:+12.precision$}"),
                format!("{x:+12.precision$}")
            );
            assert_eq!(format!("{wide:.precision$e}"), format!("{x:.precision$e}"));
        }
        assert_eq!(x.to_decimal().parse(), Ok(x));
    }
}

#[test]
fn reading_undoes_printing() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..100 {
        let x = random::<QuadDouble>(&mut rng) * QuadDouble::from(10f64.powi(rng.i32(-200..200)));
        assert_eq!(
            exact(format!("{x:.1200e}").parse::<QuadDouble>().unwrap()),
            exact(x)
        );
        let short: QuadDouble = x.to_decimal().parse().unwrap();
        assert!((short / x - QuadDouble::ONE).abs().to_f64() < 1e-62);
    }
}

#[test]
fn a_decimal_is_rounded_once() {
    let tenth: QuadDouble = "+.01E1".parse().unwrap();
    let mut left = RBig::ONE / RBig::from(10);
    for limb in tenth.to_limbs() {
        assert_eq!(limb, left.to_f64().value());
        left -= exact(limb);
    }
}

#[test]
fn default_forms() {
    assert_eq!(
        <DoubleDouble>::ratio(-1, 3).to_string(),
        "-0.33333333333333333333333333333333"
    );
    assert_eq!(QuadDouble::from(1.25).to_decimal(), "1.25");
    assert_eq!(QuadDouble::from(1200.0).to_decimal(), "1200");
    assert_eq!(QuadDouble::ZERO.to_decimal(), "0");
    let third = format!("0.{}", "3".repeat(47));
    assert_eq!(TripleDouble::ratio(1, 3).to_decimal(), third);
    assert_eq!(third.parse::<TripleDouble>().unwrap().to_string(), third);
    assert_eq!(
        QuadDouble::ratio(35, 10_000_000_000_000).to_decimal(),
        "3.5e-12"
    );
    assert_eq!(QuadDouble::from(f64::NAN).to_decimal(), "NaN");
}

#[test]
fn other_text_is_refused() {
    for text in [
        "",
        "-",
        ".",
        "1e",
        "1.2.3",
        "0x10",
        " 1",
        "inf",
        "NaN",
        "1e400",
        "−1",
        "1e99999999999999999999",
    ] {
        assert!(text.parse::<DoubleDouble>().is_err(), "{text:?}");
    }
    assert_eq!("1e-99999999999999999999".parse(), Ok(<DoubleDouble>::ZERO));
}
