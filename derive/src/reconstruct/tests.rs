//! The whole reconstruction, on black boxes whose answers are known.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use waj_numerics::prime::Prime;

use super::*;

struct Formulas<F> {
    formulas: F,
    calls: AtomicUsize,
    /// The box fails once it has been called this often.
    lifetime: usize,
}

impl<F: Fn(&Spinors) -> Vec<Fp> + Sync> Formulas<F> {
    fn new(formulas: F) -> Self {
        Self {
            formulas,
            calls: AtomicUsize::new(0),
            lifetime: usize::MAX,
        }
    }

    fn run(&self, sampling: &Sampling) -> Result<Sector, Error> {
        let sampler = Sampler::new(self, sampling)?;
        let relations = Relations::new(&sampler)?;
        Ok(Survey::new(&sampler, &relations, &[0])?
            .reconstruct(&sampler, &[0])?
            .remove(0))
    }
}

impl<F: Fn(&Spinors) -> Vec<Fp> + Sync> BlackBox for Formulas<F> {
    fn sectors(&self) -> usize {
        1
    }

    fn outputs(&self) -> usize {
        (self.formulas)(&Spinors::generic(Prime::nth(0), "size", 1)[0]).len()
    }

    fn name(&self, column: usize) -> String {
        format!("output {column}")
    }

    fn evaluate(&self, points: &[Spinors]) -> Result<Vec<Vec<Fp>>, String> {
        if self.calls.fetch_add(points.len(), Ordering::Relaxed) > self.lifetime {
            return Err("interrupted".into());
        }
        Ok(points.iter().map(&self.formulas).collect())
    }
}

fn s(p: &Spinors, i: usize, j: usize) -> Fp {
    p.angle(i + 1, j + 1) * p.square(j + 1, i + 1)
}

/// Three functions with different poles, and one of another dimension.
fn parts(p: &Spinors) -> [Fp; 4] {
    let chain = p.angle(2, 1) * p.square(1, 3) + p.angle(2, 4) * p.square(4, 3);
    let across = s(p, 0, 1) + s(p, 0, 2) + s(p, 1, 3) + s(p, 2, 3);
    let kallen = across * across - p.prime().int(4) * s(p, 0, 3) * s(p, 1, 2);
    let phase = p.angle(2, 1) * p.square(1, 3);
    [
        phase.pow(3) / chain.pow(3),
        s(p, 0, 1).pow(2) * phase / (kallen * chain)
            + s(p, 1, 3).pow(2) / (s(p, 0, 2) + s(p, 2, 3)).pow(2),
        s(p, 0, 3) / s(p, 1, 2),
        s(p, 0, 1) + p.prime().int(3) * s(p, 2, 3),
    ]
}

fn mixtures(p: &Spinors) -> Vec<Fp> {
    let ([a, b, c, d], n) = (parts(p), |k| p.prime().ratio(k, 7));
    vec![
        a + b + c,
        n(0),
        a - n(2) * b + c,
        n(5) * c + b - a,
        n(3) * a + n(3) * b,
        d,
    ]
}

fn stored(directory: &Path, share: Share) -> Sampling {
    Sampling {
        directory: Some(directory.into()),
        share,
        large_round: 40,
        ..Sampling::default()
    }
}

fn files(directory: &Path, ending: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(directory)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> = paths
        .filter(|path| path.to_str().unwrap().ends_with(ending))
        .collect();
    paths.sort_by_key(|path| path.metadata().unwrap().len());
    paths
}

#[test]
fn mixtures_come_apart_into_their_short_parts() {
    let (source, sampling) = (Formulas::new(mixtures), Sampling::default());
    let sampler = Sampler::new(&source, &sampling).unwrap();
    let relations = Relations::new(&sampler).unwrap();
    let survey = Survey::new(&sampler, &relations, &[0]).unwrap();
    let (outputs, basis) = (relations.complexity(&[0]), survey.complexity(&[0]));
    assert_eq!(basis.functions, 4);
    // The poles of all the mixtures have dimension 16, and those of the hardest part 10.
    assert_eq!((outputs.dimension, basis.dimension), (16, 10));
    let before = sampler.samples();
    let sector = survey.reconstruct(&sampler, &[0]).unwrap().remove(0);
    assert!(sampler.samples() - before <= basis.largest + 4);
    let terms: Vec<usize> = sector.functions.iter().map(Expression::terms).collect();
    assert!(terms.iter().sum::<usize>() < 20, "{terms:?}");
}

/// One function with a large numerator, whose terms have few poles each.
fn scattered(p: &Spinors) -> Vec<Fp> {
    let [a, b, ..] = parts(p);
    let sum = |i, j, k| s(p, i, j) + s(p, i, k);
    let others = (s(p, 1, 2) / sum(1, 0, 3)).pow(3)
        - (s(p, 0, 1) / sum(3, 0, 2)).pow(2) * s(p, 1, 3) / s(p, 2, 3);
    vec![a + b * b + p.prime().ratio(3, 7) * others]
}

#[test]
fn residues_give_a_large_function_from_the_few_samples_that_were_forecast() {
    let sampling = Sampling {
        residues: true,
        ..Sampling::default()
    };
    let source = Formulas::new(scattered);
    let sampler = Sampler::new(&source, &sampling).unwrap();
    let relations = Relations::new(&sampler).unwrap();
    let survey = Survey::new(&sampler, &relations, &[0]).unwrap();
    let Forecast {
        planes,
        lines,
        grid,
    } = survey.forecast(&sampler, &[0]).unwrap();
    let (expected, before) = (planes + lines + grid, sampler.samples());
    let sector = survey.reconstruct(&sampler, &[0]).unwrap().remove(0);
    assert!(sampler.samples() - before < 2 * expected);
    assert!(5 * expected < survey.complexity(&[0]).largest);
    let point = Spinors::generic(Prime::nth(40), "test", 1)[0];
    let value = sector.functions[0].eval(&crate::brackets::Values::at(&point).unwrap());
    let weight = crate::algebra::image(&sector.matrix[&(0, 0)], point.prime());
    assert_eq!([value.unwrap() * weight.unwrap()], *scattered(&point));
}

#[test]
fn residues_are_taken_from_merged_shards_as_from_one_run() {
    let (directory, source) = (tempfile::tempdir().unwrap(), Formulas::new(scattered));
    let with_residues = |sampling| Sampling {
        residues: true,
        ..sampling
    };
    let run = |share| source.run(&with_residues(stored(directory.path(), share)));
    let merged = (0..12).find_map(|_| {
        for text in ["1/2", "2/2"] {
            let outcome = run(Share::Shard(text.parse().unwrap()));
            assert!(matches!(outcome, Ok(_) | Err(Error::ShardDone(_))));
        }
        run(Share::Merge).ok()
    });
    assert_eq!(
        merged,
        Some(source.run(&with_residues(Sampling::default())).unwrap())
    );
}

#[test]
fn large_numbers_take_further_primes() {
    let large = |p: &Spinors| p.prime().int(1_000_003).pow(5) / p.prime().int(999_983).pow(2);
    let source = Formulas::new(|p: &Spinors| {
        let [a, _, c, _] = parts(p);
        vec![a + large(p) * c, large(p) * (a + large(p) * c)]
    });
    let sector = source.run(&Sampling::default()).unwrap();
    let [first, second] = [0, 1].map(|output| &sector.matrix[&(0, output)]);
    assert_eq!(
        second / first,
        Rational::from(1_000_003).pow(5) / Rational::from(999_983).pow(2)
    );
}

#[test]
fn functions_of_another_form_are_refused() {
    let refusal = |formula: fn(&Spinors) -> Fp| {
        Formulas::new(|p: &Spinors| vec![formula(p)])
            .run(&Sampling::default())
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        refusal(|p| s(p, 0, 1) + p.prime().one()),
        "output 0 is not homogeneous in the spinors"
    );
    let pole = refusal(|p| s(p, 0, 1) / (s(p, 0, 1) + p.prime().int(5) * s(p, 2, 3)));
    assert_eq!(pole, "output 0 has a pole that is not among the letters");
    let fickle = refusal(|p| {
        if p.prime() == Prime::nth(0) {
            s(p, 0, 1)
        } else {
            s(p, 0, 2)
        }
    });
    assert_eq!(
        fickle,
        "output 0 failed the check at fresh points over a fresh prime"
    );
}

#[test]
fn an_interrupted_run_resumes_where_it_stopped() {
    let directory = tempfile::tempdir().unwrap();
    let sampling = stored(directory.path(), Share::All);
    let whole = Formulas::new(mixtures);
    let expected = whole.run(&Sampling::default()).unwrap();
    let total = whole.calls.into_inner();

    let interrupted = Formulas {
        lifetime: total / 2,
        ..Formulas::new(mixtures)
    };
    assert!(matches!(interrupted.run(&sampling), Err(Error::Sample(_))));
    let largest = files(directory.path(), ".samples").pop().unwrap();
    let bytes = fs::read(&largest).unwrap();
    fs::write(&largest, &bytes[..bytes.len() - 3]).unwrap();

    let resumed = Formulas::new(mixtures);
    assert_eq!(resumed.run(&sampling).unwrap(), expected);
    assert!(resumed.calls.into_inner() <= total - total / 2 + 2);
    let replayed = Formulas::new(mixtures);
    assert_eq!(replayed.run(&sampling).unwrap(), expected);
    assert_eq!(replayed.calls.into_inner(), 1);

    let other = Formulas::new(|p: &Spinors| mixtures(p).into_iter().rev().collect());
    assert_ne!(other.run(&sampling).unwrap(), expected);
}

#[test]
fn merged_shards_equal_one_run_and_none_may_be_missing_or_doubled() {
    let directory = tempfile::tempdir().unwrap();
    let source = Formulas::new(mixtures);
    let run = |share| source.run(&stored(directory.path(), share));
    let shard = |text: &str| run(Share::Shard(text.parse().unwrap()));
    let message = || run(Share::Merge).unwrap_err().to_string();
    assert!(message().ends_with("no shard has started on this round"));
    assert!(matches!(
        [shard("1/3"), shard("3/3")],
        [Err(Error::ShardDone(_)), Err(Error::ShardDone(_))]
    ));
    assert!(message().ends_with(": shard 2/3 is missing"));
    for text in ["2/3", "1/3", "3/3"].repeat(3) {
        assert!(matches!(shard(text), Ok(_) | Err(Error::ShardDone(_))));
    }
    assert_eq!(
        run(Share::Merge).unwrap(),
        source.run(&Sampling::default()).unwrap()
    );

    let file = files(directory.path(), "2-of-3.samples").pop().unwrap();
    fs::copy(&file, file.with_extension("copy")).unwrap();
    assert!(message().ends_with("shard 2/3 is there twice"));
}

#[test]
fn damaged_samples_and_other_versions_are_refused() {
    let directory = tempfile::tempdir().unwrap();
    let (source, sampling) = (
        Formulas::new(mixtures),
        stored(directory.path(), Share::All),
    );
    source.run(&sampling).unwrap();
    let file = files(directory.path(), ".samples").pop().unwrap();
    let bytes = fs::read(&file).unwrap();
    for (place, complaint) in [
        (0, "not a file of samples"),
        (8, "format version 3"),
        (24, "header is damaged"),
        (70, "record is damaged"),
    ] {
        let mut damaged = bytes.clone();
        damaged[place] ^= 2;
        fs::write(&file, damaged).unwrap();
        assert!(
            source
                .run(&sampling)
                .unwrap_err()
                .to_string()
                .contains(complaint),
            "{complaint}"
        );
    }
}
