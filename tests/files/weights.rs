//! Events with added weights.

use waj::{Channel, Point, Term};

use crate::sample::{event, particles};
use crate::support::{Desk, assert_close, data, event_file};

/// The value of a named weight in each event that has it.
fn weights(file: &str, name: &str) -> Vec<f64> {
    let start = format!("<wgt id='{name}'>");
    let values = file
        .lines()
        .filter_map(|line| line.strip_prefix(&start)?.strip_suffix("</wgt>"));
    values.map(|value| value.trim().parse().unwrap()).collect()
}

/// The lines of `after` that `before` lacks, which must be all the difference.
#[track_caller]
fn added<'a>(before: &str, after: &'a str) -> Vec<&'a str> {
    let mut before = before.split_inclusive('\n').peekable();
    let added = after
        .split_inclusive('\n')
        .filter(|line| before.next_if_eq(line).is_none());
    let added = added.map(str::trim_end).collect();
    assert_eq!(before.next(), None, "a line is lost or changed");
    added
}

/// The part of each line before its value or its description.
fn skeleton(lines: &[&str]) -> String {
    lines
        .iter()
        .map(|line| line.split("> ").next().unwrap())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn each_weight_is_the_events_own_times_a_ratio() {
    for file in ["madgraph.lhe", "powheg.lhe"] {
        let desk = Desk::with(data(file));
        let events = desk
            .run("eval input --loops 2 --mu 50,event --lhe")
            .succeeds()
            .out;
        let lines = desk.run("eval input --loops 2 --mu 50,event --json").json();
        for term in Term::ALL
            .iter()
            .filter(|term| term.loops() > 0 && term.is_compiled())
        {
            for (index, line) in lines.iter().enumerate() {
                let order = format!("h{}", term.loops());
                let found = weights(
                    &events,
                    &format!("waj_{order}_{}_{}", term.key(), index % 2 + 1),
                )[index / 2];
                assert_close(
                    &line[order][term.key()],
                    found / line["weight"].as_f64().unwrap(),
                    1e-10,
                );
            }
        }

        let hard = "hard input --loops 1 --mu event --alpha-s event --scheme msbar";
        let events = desk.run(&format!("{hard} --lhe")).succeeds().out;
        for (index, line) in desk
            .run(&format!("{hard} --json"))
            .json()
            .iter()
            .enumerate()
        {
            let unit = line["born"].as_f64().unwrap() / line["weight"].as_f64().unwrap();
            for name in ["nlo", "one_loop_squared"] {
                assert_close(
                    &line[name],
                    unit * weights(&events, &format!("waj_{name}"))[index],
                    1e-10,
                );
            }
        }
    }
}

#[test]
fn weights_are_declared_and_placed_as_the_file_does_it() {
    let reweight = |input: &str| {
        Desk::with(input)
            .run("eval input --loops 1 --lhe")
            .succeeds()
            .out
    };
    let group =
        "<weightgroup name='waj'> <weight id='waj_h1_nc' <weight id='waj_h1_nf' </weightgroup>";
    let named = " <wgt id='waj_h1_nc' <wgt id='waj_h1_nf'";

    let madgraph = data("madgraph.lhe");
    let once = reweight(&madgraph);
    assert_eq!(once.matches("</wgt>\n<wgt id='waj_h1_nc'>").count(), 4);
    assert!(
        once.contains("</weightgroup>\n<weightgroup name='waj'>")
            && once.contains("</weightgroup>\n</initrwgt>")
    );
    assert_eq!(
        skeleton(&added(&madgraph, &once)),
        group.to_owned() + &named.repeat(4)
    );
    assert_eq!(
        weights(&reweight(&once), "waj2_h1_nf"),
        weights(&once, "waj_h1_nf")
    );

    let powheg = data("powheg.lhe");
    let expected = format!("<header> <initrwgt> {group} </initrwgt> </header>")
        + &format!(" <rwgt>{named} </rwgt>").repeat(4);
    let with_names = reweight(&powheg);
    assert_eq!(skeleton(&added(&powheg, &with_names)), expected);

    let listed = powheg
        .replace("</init>", "<weightinfo name='a'/>\n</init>")
        .replace("</event>", "<weights>\n1.0\n  </weights>\n</event>");
    let with_list = reweight(&listed);
    let lines = added(&listed, &with_list);
    assert_eq!(
        skeleton(&lines[..2]),
        "<weightinfo name='waj_h1_nc' <weightinfo name='waj_h1_nf'"
    );
    let values: Vec<f64> = lines[2..]
        .iter()
        .step_by(2)
        .map(|value| value.parse().unwrap())
        .collect();
    assert_eq!(values, weights(&with_names, "waj_h1_nc"));
}

#[test]
fn a_bad_event_is_kept_and_marked() {
    let input = data("madgraph.lhe").replace("      -13  1", "      -11  1");
    let events = Desk::with(&input)
        .run("eval input --loops 1 --lhe")
        .fails(1, "event 1: the process")
        .out;
    assert_eq!(added(&input, &events)[6], "# waj: NOT EVALUATED");
    assert_eq!(weights(&events, "waj_h1_nf").len(), 3);
}

#[test]
fn a_flagged_event_is_marked() {
    // The leptons have a mass of exactly 80 GeV, where a W boson without a width has its pole.
    let point = Point::new([
        [65.0, 25.0, 0.0, 60.0],
        [-105.0, 0.0, 0.0, -105.0],
        [65.0, -25.0, 0.0, -60.0],
        [-105.0, 0.0, 0.0, 105.0],
        [40.0, 0.0, 24.0, 32.0],
        [40.0, 0.0, -24.0, -32.0],
    ]);
    let events = [point.unwrap(), Point::benchmark()]
        .map(|point| event(&particles(&point, Channel::UG), 17));
    let run = Desk::with(event_file(events))
        .run("eval input --loops 1 --mw 80 --gw 0 --lhe")
        .succeeds();
    let marks: Vec<_> = run
        .out
        .split("<event>")
        .map(|event| event.contains("\n# waj: FLAGGED\n"))
        .collect();
    assert_eq!(marks, [false, true, false]);
    assert!(
        run.err.starts_with("warning: event 0, channel u_g"),
        "{}",
        run.err
    );
}

#[test]
fn weights_need_events_and_loops() {
    let desk = Desk::with(data("madgraph.lhe"));
    desk.run("eval --lhe")
        .fails(2, "needs a Les Houches event file");
    desk.run("eval input --lhe --loops 0")
        .fails(2, "there are none");
}
