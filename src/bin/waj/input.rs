//! Reads points: six rows of `E px py pz` each.

use std::io::{self, Read};
use std::path::Path;

use waj::Point;

use crate::failure::Failure;

/// The points of a file, of standard input for `-`, or the benchmark point for no file.
pub fn points(path: Option<&Path>) -> Result<Vec<Point>, Failure> {
    let Some(path) = path else {
        return Ok(vec![Point::benchmark()]);
    };
    let mut text = String::new();
    let read = match path.to_str() {
        Some("-") => io::stdin().read_to_string(&mut text),
        _ => std::fs::File::open(path).and_then(|mut file| file.read_to_string(&mut text)),
    };
    read.map_err(|error| error.to_string())
        .and_then(|_| parse(&text))
        .map_err(|cause| Failure::Input(format!("{}: {cause}", path.display())))
}

fn parse(text: &str) -> Result<Vec<Point>, String> {
    let (mut points, mut rows) = (Vec::new(), Vec::new());
    for (number, line) in (1..).zip(text.lines()) {
        let words: Vec<_> = line
            .split('#')
            .next()
            .unwrap_or("")
            .split_whitespace()
            .collect();
        if words.is_empty() {
            continue;
        }
        let place = |cause: String| format!("line {number}: point {}: {cause}", points.len());
        let numbers = words.iter().map(|word| {
            word.parse()
                .map_err(|_| place(format!("{word:?} is not a number")))
        });
        let row = <[f64; 4]>::try_from(numbers.collect::<Result<Vec<_>, _>>()?);
        rows.push(
            row.map_err(|row| place(format!("expected E px py pz, found {} numbers", row.len())))?,
        );
        if let Ok(momenta) = rows[..].try_into() {
            points.push(Point::new(momenta).map_err(|error| place(error.to_string()))?);
            rows.clear();
        }
    }
    match (points.len(), rows.len()) {
        (0, 0) => Err("there are no points".to_owned()),
        (_, 0) => Ok(points),
        (point, rows) => Err(format!("point {point}: it has {rows} of its six rows")),
    }
}
