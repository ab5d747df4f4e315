//! The most violated mixing inequality of the rows `σ + r[i] + C z[i] >= C (N[i] - 1) + ρ[i]`.
//!
//! With `g = N - z`, a chain of rows with rising ρ demands `sum (ρ[j] - ρ[j-1]) g[j]` of σ and its r,
//! and `(C - ρ[last]) (g[first] - 1)` more if that is positive. Rows that another one beats in ρ, g
//! and r alike are dropped as they arrive, which leaves a few; a longest path chooses among those.

#[derive(Debug, Clone, Copy)]
pub(super) struct BaseRow {
    /// How many periods it reaches from the anchor.
    pub length: usize,
    pub count: f64,
    pub remainder: f64,
    /// g, and r at the point.
    pub lack: f64,
    pub backlog: f64,
}

impl BaseRow {
    /// What it demands of σ by itself. It can add no more than that to any chain.
    #[inline]
    pub fn alone(&self, size: f64) -> f64 {
        let wrapped = (size - self.remainder) * (self.lack - 1.0).max(0.0);
        self.remainder * self.lack + wrapped - self.backlog
    }

    #[inline]
    fn beats(&self, other: &Self, noise: f64) -> bool {
        self.remainder >= other.remainder - noise
            && self.lack >= other.lack
            && self.backlog <= other.backlog
    }
}

#[derive(Default)]
pub(super) struct Chains {
    /// By rising remainder.
    rows: Vec<BaseRow>,
    /// For each row, the best chain that ends with it: its value and the row before.
    paths: Vec<(f64, Option<usize>)>,
}

impl Chains {
    pub fn clear(&mut self) {
        self.rows.clear();
    }

    /// Whether the row was kept. Remainders within `noise` count as equal.
    #[inline]
    pub fn insert(&mut self, row: BaseRow, noise: f64) -> bool {
        if self.rows.iter().any(|kept| kept.beats(&row, noise)) {
            return false;
        }
        self.rows.retain(|kept| !row.beats(kept, noise));
        let place = self
            .rows
            .partition_point(|kept| kept.remainder < row.remainder);
        self.rows.insert(place, row);
        true
    }

    /// If a chain demands more of σ than `most`, puts the best into `chain` and returns its demand.
    pub fn beat(&mut self, size: f64, mut most: f64, chain: &mut Vec<BaseRow>) -> Option<f64> {
        let mut found = self.longest_path(None, size, most, chain);
        // A row without backlog is free, so the chain does not start below one that it has passed.
        let mut least_lack = 1.0;
        for first in 0..self.rows.len() {
            let row = self.rows[first];
            if row.lack > least_lack {
                most = found.unwrap_or(most);
                found = self.longest_path(Some(first), size, most, chain).or(found);
                if row.backlog == 0.0 {
                    least_lack = row.lack;
                }
            }
        }
        found
    }

    /// With a `first` row, the chain starts there and has the last term.
    fn longest_path(
        &mut self,
        first: Option<usize>,
        size: f64,
        most: f64,
        chain: &mut Vec<BaseRow>,
    ) -> Option<f64> {
        let rows = &self.rows[first.unwrap_or(0)..];
        let floor = first.map_or(0.0, |_| rows[0].lack - 1.0);
        let (mut best, mut last) = (most, None);
        self.paths.clear();
        for (j, row) in rows.iter().enumerate() {
            let height = row.lack - floor;
            let mut path = (f64::NEG_INFINITY, None);
            if j == 0 || first.is_none() {
                path.0 = size * floor + row.remainder * height;
            }
            for (i, (before, &(value, _))) in rows.iter().zip(&self.paths).enumerate() {
                let longer = value + (row.remainder - before.remainder) * height;
                if longer > path.0 {
                    path = (longer, Some(i));
                }
            }
            path.0 -= row.backlog;
            self.paths.push(path);
            if path.0 > best {
                (best, last) = (path.0, Some(j));
            }
        }
        last?;
        chain.clear();
        chain.extend(std::iter::successors(last, |&j| self.paths[j].1).map(|j| rows[j]));
        chain.reverse();
        Some(best)
    }
}
