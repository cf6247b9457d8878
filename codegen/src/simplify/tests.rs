use fastrand::Rng;

use super::*;
use crate::evaluate::modular::{check_equal, vanishing_divisor};
use crate::graph::{Function, InputId};
use crate::{Constant, Counts, Expressions};

const EFFORTS: [Effort; 3] = [Effort::Fast, Effort::Default, Effort::Best];

/// Simplifies, and checks the result exactly.
fn checked(graph: &Graph, outputs: &[Id], effort: Effort) -> Program {
    let (simple, images) = simplify(graph, outputs, effort, &());
    check_equal((graph, outputs), (&simple, &images)).unwrap();
    (simple, images)
}

fn program(text: &str, effort: Effort) -> Program {
    let file = Expressions::parse("test", text).unwrap();
    checked(file.graph(), &file.output_ids(), effort)
}

fn counts(text: &str) -> Counts {
    let (graph, outputs) = program(text, Effort::Default);
    graph.count(&outputs)
}

fn sum(terms: impl Iterator<Item = String>) -> String {
    terms.collect::<Vec<_>>().join(" + ")
}

fn random_constant(rng: &mut Rng) -> Constant {
    let small = Constant::from(rng.i64(-4..=4));
    match rng.u8(..12) {
        0 => &small + &Constant::i(),
        1 => Constant::from(rng.i64(2..9)).inv().unwrap(),
        2 => Constant::from(rng.i64(..)).pow(2),
        // The prime of the fingerprints, and its neighbour.
        3 => Constant::from(0x2f5a_3c1d_9b67_4e01 + rng.i64(0..2)),
        _ => small,
    }
}

/// Every kind of node, with heavy sharing.
fn random_graph(rng: &mut Rng) -> Program {
    let mut graph = Graph::new();
    let mut pool: Vec<_> = (0..rng.u32(1..5))
        .map(|at| graph.input(InputId(at)))
        .collect();
    for _ in 0..rng.usize(3..60) {
        let [a, b] = [(); 2].map(|()| pool[rng.usize(..pool.len())].negated_if(rng.bool()));
        pool.push(match rng.u8(..16) {
            0 | 1 => graph.constant(random_constant(rng)),
            2 => graph.pow(a, rng.u32(2..4)),
            3 | 4 => graph.inv(a),
            5 => graph.call(Function::Log, a),
            6..=9 => graph.mul(a, b),
            _ => graph.add(a, b),
        });
    }
    let outputs = pool.split_off(pool.len() - rng.usize(1..5));
    (graph, outputs)
}

/// Quotients of expanded products of a few random polynomials.
fn random_quotients(rng: &mut Rng) -> Program {
    type Terms = Vec<(Constant, [u32; 3])>;
    let random_term = |rng: &mut Rng| {
        (
            Constant::from(rng.i64(1..4) * (rng.i64(0..2) * 2 - 1)),
            [3, 2, 2].map(|bound| rng.u32(..bound)),
        )
    };
    let factors: Vec<Terms> = (0..4)
        .map(|_| (0..rng.usize(2..4)).map(|_| random_term(rng)).collect())
        .collect();
    let mut graph = Graph::new();
    let mut expanded = |graph: &mut Graph| {
        let mut terms = vec![(random_constant(rng), [0; 3])];
        for _ in 0..rng.usize(1..5) {
            let factor = &factors[rng.usize(..factors.len())];
            let products = terms.iter().flat_map(|a| {
                factor
                    .iter()
                    .map(|b| (&a.0 * &b.0, [0, 1, 2].map(|at| a.1[at] + b.1[at])))
            });
            terms = products.collect();
        }
        terms
            .into_iter()
            .fold(Id::ZERO, |sum, (coefficient, exponents)| {
                let mut term = graph.constant(coefficient);
                for (exponent, at) in exponents.into_iter().zip(0..) {
                    let input = graph.input(InputId(at));
                    let power = graph.pow(input, exponent);
                    term = graph.mul(term, power);
                }
                graph.add(sum, term)
            })
    };
    let outputs = (0..4).map(|_| {
        let [numerator, denominator] = [(); 2].map(|()| expanded(&mut graph));
        let reciprocal = graph.inv(denominator);
        graph.mul(numerator, reciprocal)
    });
    let outputs = outputs.collect();
    (graph, outputs)
}

#[test]
fn random_programs_keep_their_values_and_never_cost_more() {
    let mut improved = 0;
    for seed in 0..1200 {
        let rng = &mut Rng::with_seed(seed);
        let before = if seed % 4 == 0 {
            random_quotients(rng)
        } else {
            random_graph(rng)
        };
        if vanishing_divisor(&before.0, &before.1).is_none() {
            let effort = if seed % 101 == 0 {
                Effort::Best
            } else {
                EFFORTS[seed as usize / 4 % 2]
            };
            let after = checked(&before.0, &before.1, effort);
            assert!(cost(&after) <= cost(&before), "seed {seed}");
            improved += usize::from(cost(&after) < cost(&before));
        }
    }
    assert!(improved > 300, "only {improved} programs got shorter");
}

#[test]
fn the_same_input_gives_the_same_program() {
    let (graph, outputs) = (0..)
        .map(|seed| random_quotients(&mut Rng::with_seed(seed)))
        .find(|p| vanishing_divisor(&p.0, &p.1).is_none())
        .unwrap();
    for effort in EFFORTS {
        let [a, b] = [(); 2].map(|()| checked(&graph, &outputs, effort));
        assert_eq!(a.1, b.1);
        assert!(a.0.reachable(&a.1).eq(b.0.reachable(&b.1)));
    }
}

#[test]
fn a_denominator_is_inverted_once_whatever_its_sign_scale_or_expansion() {
    let counts =
        counts("{a/(x - y), b/(y - x)^2, c/(3 x - 3 y), d/(x^2 z - 2 x y z + y^2 z), 1/z}");
    assert_eq!((counts.additions, counts.inversions), (1, 2));
}

#[test]
fn a_reciprocal_is_a_horner_variable() {
    let counts = counts("a + b/(1 - x) + c/(x - 1)^2 + d/(1 - x)^3 + e/(x - 1)^4");
    assert_eq!(
        (counts.additions, counts.multiplications, counts.inversions),
        (5, 4, 1)
    );
}

#[test]
fn outputs_share_partial_sums_up_to_scale() {
    let counts = counts("{a + 2 b + 3 c + x, 5 a + 10 b + 15 c + y, z - a - 2 b - 3 c}");
    assert_eq!((counts.additions, counts.multiplications), (5, 3));
}

#[test]
fn expanded_products_get_their_factors_back() {
    // (1 + x)^4, and (1 + x + y) (2 + a + b^2)
    assert_eq!(counts("1 + 4 x + 6 x^2 + 4 x^3 + x^4").operations(), 3);
    assert_eq!(
        counts("2 + a + b^2 + 2 x + a x + b^2 x + 2 y + a y + b^2 y").operations(),
        6
    );
    // (x y + x + y) is common to both denominators, and is never seen alone.
    let counts = counts(
        "{1/(x^2 y + x^2 + 3 x y + x y^2 + y^2 + x + y), 1/(x^2 y^2 + x^2 y + x y^2 + 2 x y + 2 x + 2 y)}",
    );
    assert!(counts.operations() <= 8, "{counts}");
}

#[test]
fn a_factor_that_lengthens_a_polynomial_stays_in() {
    assert_eq!(counts("{(x^32 - 1) y, 1/(x - 1)}").additions, 2);
}

#[test]
fn common_factors_cancel() {
    assert_eq!(counts("(x^2 - y^2)/(x + y)"), counts("x - y"));
    assert_eq!(
        counts("Log[2 (x + y) - 2 y - x] - Log[x]"),
        Counts::default()
    );
}

#[test]
fn powers_share_an_addition_chain() {
    assert_eq!(counts("{x^3, x^6, x^12, x^15}").multiplications, 5);
}

#[test]
fn reciprocals_that_only_occur_together_take_one_inversion() {
    assert_eq!(counts("y/(6 + 11 x + 6 x^2 + x^3)").inversions, 1);
}

#[test]
fn constants_stay_in_the_range_of_f64() {
    for text in [
        "(x/10^100 + y/10^100)^4 + x y + x z",
        "10^-170 x + 10^170 x y + x z + x w",
    ] {
        let file = Expressions::parse("test", text).unwrap();
        let before = constant_range(&(file.graph().clone(), file.output_ids()));
        assert!(
            constant_range(&program(text, Effort::Default)) <= before.max(600.0),
            "{text}"
        );
    }
}

#[test]
fn deep_long_and_high_expressions_are_simplified() {
    let nested = "1 + x (".repeat(4000) + "y" + &")".repeat(4000);
    assert!(counts(&nested).operations() <= 8000);
    let high = sum((0..5000).map(|k| format!("{} x^{k}", k * k + 1)));
    assert!(counts(&high).operations() <= 10_200);
    let wide = sum((0..5000).map(|k| format!("a[{k}] a[{}] x", k + 1)));
    assert!(counts(&wide).operations() <= 10_000);
}

#[test]
fn a_denominator_is_found_inside_a_numerator() {
    // q = a b + c d + e f + g h takes 7 operations, and the numerator is (u + 2 v) q + a u.
    let numerator = "a u + a b u + c d u + e f u + g h u + 2 a b v + 2 c d v + 2 e f v + 2 g h v";
    let counts = counts(&format!("{{{numerator}, 1/(a b + c d + e f + g h)}}"));
    assert!(counts.operations() <= 12, "{counts}");
}

#[test]
fn only_the_best_effort_uses_relations_that_may_cancel() {
    // The third output is the first minus 2/3 of the second, which the factors hide.
    let text =
        "{(a + b) (c + d), (a - c) (b - d), (a + b) c + (5 a/3 + b - 2 c/3) d - 2 (a - c) b/3}";
    let [default, best] =
        [Effort::Default, Effort::Best].map(|effort| cost(&program(text, effort)));
    assert_eq!(best, 8);
    assert!(default > best);
}
