//! The results as Markdown tables.

use crate::Row;

/// How the last line of a table sums up a column.
#[derive(Clone, Copy)]
enum Summary {
    None,
    Total,
    GeometricMean,
}

/// A heading, the decimals to print, the summary, and the figure.
type Column = (&'static str, usize, Summary, fn(&Row) -> f64);

fn table(title: &str, rows: &[Row], columns: &[Column]) {
    let line = |first: &str, cell: &dyn Fn(&Column) -> String| {
        let cells: Vec<_> = columns.iter().map(cell).collect();
        println!("| {first} | {} |", cells.join(" | "));
    };
    println!("\n{title}\n");
    line("File", &|column| column.0.into());
    line("---", &|_| "---:".into());
    for row in rows {
        line(&row.name, &|&(_, decimals, _, figure)| {
            format!("{:.decimals$}", figure(row))
        });
    }
    if columns
        .iter()
        .all(|column| matches!(column.2, Summary::None))
    {
        return;
    }
    line("Total, or geometric mean of ratios", &|&(
        _,
        decimals,
        summary,
        figure,
    )| {
        let figures = rows.iter().map(figure);
        let value = match summary {
            Summary::None => return String::new(),
            Summary::Total => figures.sum(),
            Summary::GeometricMean => (figures.map(f64::ln).sum::<f64>() / rows.len() as f64).exp(),
        };
        format!("{value:.decimals$}")
    });
}

pub fn print(rows: &[Row]) {
    use Summary::{GeometricMean, None, Total};
    let levels: Vec<_> = rows.iter().map(|row| row.level.as_str()).collect();
    println!("FORM's best levels: {}", levels.join(", "));
    table(
        "Additions plus multiplications, and inversions",
        rows,
        &[
            ("FORM O2", 0, None, |row| row.form[0].operations),
            ("default", 0, None, |row| row.ours[0].operations),
            ("ratio", 2, GeometricMean, |row| {
                row.ours[0].operations / row.form[0].operations
            }),
            ("FORM's best", 0, None, |row| row.form[1].operations),
            ("best", 0, None, |row| row.ours[1].operations),
            ("ratio", 2, GeometricMean, |row| {
                row.ours[1].operations / row.form[1].operations
            }),
            ("FORM's inversions", 0, None, |row| row.inversions[0]),
            ("ours", 0, None, |row| row.inversions[1]),
        ],
    );
    table(
        "CPU seconds to optimise, and to compile",
        rows,
        &[
            ("FORM O2", 1, Total, |row| row.form[0].seconds),
            ("default", 1, Total, |row| row.ours[0].seconds),
            ("FORM's best", 1, Total, |row| row.form[1].seconds),
            ("best", 1, Total, |row| row.ours[1].seconds),
            ("gcc", 1, Total, |row| row.compile_seconds[0]),
            ("rustc", 1, Total, |row| row.compile_seconds[1]),
            ("speed-up", 1, None, |row| {
                row.compile_seconds[0] / row.compile_seconds[1]
            }),
        ],
    );
    table(
        "Nanoseconds per point",
        rows,
        &[
            ("C", 0, None, |row| row.nanoseconds[0]),
            ("AVX-512", 0, None, |row| row.nanoseconds[1]),
            ("speed-up", 1, GeometricMean, |row| {
                row.nanoseconds[0] / row.nanoseconds[1]
            }),
            ("AVX2", 0, None, |row| row.nanoseconds[2]),
            ("speed-up", 1, GeometricMean, |row| {
                row.nanoseconds[0] / row.nanoseconds[2]
            }),
        ],
    );
    table(
        "Correct digits in f64, of the mean output and of the worst",
        rows,
        &[
            ("as written", 1, None, |row| row.digits[0][0]),
            ("default", 1, None, |row| row.digits[1][0]),
            ("best", 1, None, |row| row.digits[2][0]),
            ("worst as written", 1, None, |row| row.digits[0][1]),
            ("default", 1, None, |row| row.digits[1][1]),
            ("best", 1, None, |row| row.digits[2][1]),
        ],
    );
}
