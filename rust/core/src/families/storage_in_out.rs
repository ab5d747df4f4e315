//! `storage_in_out`, AK (19): `stock_in_out` with `sum_T gamma[t] (1 - w[t])` added on the left.
//!
//! One longest path for each k: O(n³) at worst. When a full store lasts past the horizon
//! (p = n + 1), the last member t of T gets `u[k-1] - d(k,t)` if no member of S follows it, which
//! is stronger than the coefficient that AK (10) prints.

use super::stock_in::write_room;
use super::stock_in_out::{StockInOut, coefficient};
use super::storage_path::{StoragePath, largest_lift};
use super::{Candidate, Candidates, Family, View};
use crate::Error;
use crate::row::Row;

#[derive(Default)]
pub(super) struct StorageInOut {
    unlifted: StockInOut,
    path: StoragePath,
}

impl Family for StorageInOut {
    fn search(&mut self, view: &View, candidates: &mut Candidates) -> Result<(), Error> {
        let form = &view.forms.supply;
        self.unlifted.measure(view);
        for (k, &violation) in (1..).zip(&self.unlifted.violations) {
            view.stop.check_sometimes(k)?;
            let p = form.first_uncovered(k);
            if violation + largest_lift(view, k, p) > candidates.threshold() {
                let coefficient = |t| coefficient(form, k, t);
                self.path.prepare(view, k, p, coefficient);
                let unlifted = self.path.price(view, coefficient);
                let lift = self.path.solve() - unlifted;
                candidates.keep(k, self.unlifted.last[k - 1], violation + lift);
            }
        }
        Ok(())
    }

    fn write(&mut self, view: &View, candidate: Candidate, row: &mut Row) {
        let (form, k) = (&view.forms.supply, candidate.start);
        let p = form.first_uncovered(k);
        let coefficient = |t| coefficient(form, k, t);
        write_room(form, k, row);
        self.path.write(view, k, p, coefficient, row);
        view.write_members(p + 1..=candidate.end, coefficient, row);
    }
}
