//! Makes, on purpose, the mistake that [`Orientation`] rules out, and gets the paper's W⁻ values.
//!
//! The W⁻ amplitudes need the partons 2 and 4 exchanged. If that is done to the rational
//! coefficients and the square roots but not to the functions, every starred entry of
//! `tests/data/paper-squared.tsv` comes out. So those entries check our formulas too.

use waj_numerics::{Backend, Job, Lanes};
use waj_pentagon::Root;

use super::*;
use crate::engine::assembly::Assembly;
use crate::engine::kinematics::from_partner;
use crate::engine::{Boson, Integrals, Plan, Row, Task, Width};
use crate::remainders::{interference, run};
use crate::{Channel, Colour, Point, Scale, Term};

/// Gives the terms of a channel at the benchmark point and μ = 1 GeV, with the slip.
struct WithTheSlip(Channel);

impl Job for WithTheSlip {
    type Output = Vec<Row>;

    fn run<T: Lanes>(self) -> Vec<Row> {
        let (plan, point) = (
            Plan::whole(Boson::DEFAULT, 2, Colour::Leading),
            Point::benchmark(),
        );
        let tasks = &[Task::new(
            &point,
            waj_process::Orientation::of(self.0).gluon,
        )];
        let (mut known, width) = (Integrals::default(), Width::Double);
        known.complete(tasks, &plan, width, Backend::best());
        let integrated = Integrated {
            tasks,
            plan: &plan,
            width,
            known: &known,
        };
        let kinematics = Kinematics::<T>::new(tasks);
        let (mut assembly, mut scratch) = (Assembly::default(), Scratch::default());
        assembly.start(&plan, tasks, &kinematics);
        let mut orientation = [Orientation::default()];
        orientation[0].start(&kinematics, integrated);
        for (formula, rows) in &plan.formulas {
            scratch.evaluate_with(
                formula,
                &mut orientation,
                |functions, symbol| match symbol {
                    // The paper takes tr₅ = +i |tr₅| in both, so it goes with the odd functions.
                    Symbol::InverseRoot { root, .. } if root != Root::Tr5 => {
                        functions.value(symbol)
                    }
                    _ => from_partner(functions.value(symbol)),
                },
            );
            assembly.add(rows.clone(), &orientation[0].productions(formula));
        }
        let mut rows = vec![Row::default(); plan.rows_per_task()];
        assembly.write(&mut rows);
        let (rows, log) = (
            &rows[plan.locate(self.0)],
            Scale::GEV.log_from(tasks[0].scale),
        );
        Term::ALL.iter().map(|&term| run(rows, term, log)).collect()
    }
}

#[test]
fn unpermuted_functions_give_the_starred_values() {
    let table = include_str!("../../../tests/data/paper-squared.tsv");
    let mut checked = 0;
    for line in table
        .lines()
        .filter(|line| !line.starts_with('#') && line.contains('*'))
    {
        let words: Vec<_> = line.split('\t').collect();
        let rows = Backend::PORTABLE.run(WithTheSlip(words[0].parse().unwrap()));
        for (&term, word) in Term::ALL
            .iter()
            .zip(&words[1..])
            .filter(|(term, _)| term.is_compiled())
        {
            let Some(printed) = word.strip_suffix('*') else {
                continue;
            };
            let found =
                interference(&rows[0], &rows[term as usize]) / interference(&rows[0], &rows[0]);
            let error = found / printed.parse::<f64>().unwrap() - 1.0;
            assert!(
                error.abs() < 1e-9,
                "{} {term}: {found}, not {printed}",
                words[0]
            );
            checked += 1;
        }
    }
    assert_eq!(checked, 18);
}
