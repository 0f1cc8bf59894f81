//! The two tables that `--profile` prints.

use alloc::{format, string::String, string::ToString, vec, vec::Vec};
use core::cmp::Reverse;

use super::{Cost, Profile};
use crate::tools::step::printable;

/// A table shows this many rows with the most steps, and those among so many with the most bytes.
const BUSIEST_ROWS: usize = 25;
const HUNGRIEST_ROWS: usize = 5;
const LONGEST_QUOTE: usize = 60;

impl Profile {
    pub fn tables(&self) -> String {
        let Cost { steps, bytes } = self.all;
        let summary = format!("profile: {} steps, {} bytes allocated", grouped(steps), grouped(bytes));
        [summary, self.by_procedure(), self.by_line()].join("\n\n")
    }

    fn by_procedure(&self) -> String {
        let own = self.procedures.iter().map(|account| account.own);
        self.table(["total", "%", "calls", "procedure", ""], own.collect(), |id| {
            let (account, procedure) = (&self.procedures[id], &self.names.procedures.items[id]);
            let total = account.total + if account.running > 0 { self.all.steps - account.since } else { 0 };
            let calls = if account.calls > 0 { grouped(account.calls) } else { "-".into() };
            [
                grouped(total),
                share(total, self.all.steps),
                calls,
                procedure.name.clone(),
                procedure.place.clone(),
            ]
        })
    }

    fn by_line(&self) -> String {
        self.table(["line", ""], self.lines.clone(), |id| {
            let quote = printable(self.names.quote(id as u32).unwrap_or_default(), LONGEST_QUOTE);
            [self.names.lines.items[id].clone(), quote]
        })
    }

    /// Each row has a cost, and then the cells that `cells` gives, of which the last two are text.
    fn table<const N: usize>(
        &self,
        headings: [&str; N],
        costs: Vec<Cost>,
        cells: impl Fn(usize) -> [String; N],
    ) -> String {
        let mut ids: Vec<usize> = (0..costs.len()).filter(|&id| costs[id].steps > 0).collect();
        ids.sort_by_key(|&id| Reverse(costs[id].bytes));
        let hungriest: Vec<_> =
            ids.iter().copied().take(HUNGRIEST_ROWS).filter(|&id| costs[id].bytes > 0).collect();
        ids.sort_by_key(|&id| (Reverse(costs[id].steps), id));

        let mut rows =
            vec![["steps", "%", "bytes"].iter().chain(&headings).map(|it| it.to_string()).collect()];
        let (mut others, mut rest) = (0, Cost::default());
        let row = |Cost { steps, bytes }, cells: [String; N]| -> Vec<String> {
            [grouped(steps), share(steps, self.all.steps), grouped(bytes)].into_iter().chain(cells).collect()
        };
        for (rank, id) in ids.into_iter().enumerate() {
            if rank < BUSIEST_ROWS || hungriest.contains(&id) {
                rows.push(row(costs[id], cells(id)));
            } else {
                others += 1;
                rest = Cost { steps: rest.steps + costs[id].steps, bytes: rest.bytes + costs[id].bytes };
            }
        }
        if others > 0 {
            let mut cells = [const { String::new() }; N];
            cells[N - 2] = format!("{others} more");
            rows.push(row(rest, cells));
        }
        aligned(&rows)
    }
}

/// The last two columns go to the left, and the others to the right.
fn aligned(rows: &[Vec<String>]) -> String {
    let columns = rows[0].len();
    let widest = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..columns).map(widest).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
            if column + 2 < columns { format!("  {cell:>width$}") } else { format!("  {cell:width$}") }
        });
        cells.collect::<String>().trim_end().to_string()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// Such as `1,234,567`.
pub fn grouped(number: u64) -> String {
    if number < 1000 {
        number.to_string()
    } else {
        format!("{},{:03}", grouped(number / 1000), number % 1000)
    }
}

/// Such as `12.5%`.
pub fn share(part: u64, whole: u64) -> String {
    format!("{:.1}%", part as f64 * 100.0 / whole.max(1) as f64)
}
