//! Aligned tables.

use std::io::{self, Write};

/// A longer cell pushes the rest of its own row aside, and does not widen its column.
const MAX_COLUMN: usize = 100;

/// Writes `rows`, indented, with a line under the first.
pub fn write(rows: &[Vec<String>], out: &mut dyn Write) -> io::Result<()> {
    write_rows(rows.len(), &|index| rows[index].clone(), out)
}

/// Like [`write`], for a table too large to hold: each row is made twice.
pub fn write_rows(
    count: usize,
    row: &dyn Fn(usize) -> Vec<String>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let widths = widths((0..count).map(row));
    for index in 0..count {
        write_line(&row(index), &widths, out)?;
        if index == 0 {
            write_line(
                &Vec::from_iter(widths.iter().map(|&width| "-".repeat(width))),
                &widths,
                out,
            )?;
        }
    }
    Ok(())
}

/// The width of the widest line.
pub fn width(rows: impl Iterator<Item = Vec<String>>) -> usize {
    widths(rows).iter().map(|width| width + 2).sum()
}

fn widths(rows: impl Iterator<Item = Vec<String>>) -> Vec<usize> {
    let mut widths = Vec::new();
    for row in rows {
        widths.resize(widths.len().max(row.len()), 0);
        for (width, cell) in widths.iter_mut().zip(&row) {
            *width = cell.chars().count().min(MAX_COLUMN).max(*width);
        }
    }
    widths
}

fn write_line(cells: &[String], widths: &[usize], out: &mut dyn Write) -> io::Result<()> {
    let mut line = String::new();
    for (cell, width) in cells.iter().zip(widths) {
        line.extend(["  ", cell]);
        line.extend(std::iter::repeat_n(' ', width.saturating_sub(cell.chars().count())));
    }
    writeln!(out, "{}", line.trim_end())
}
