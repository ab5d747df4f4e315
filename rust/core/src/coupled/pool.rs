//! The plans that the master may mix. Their storage is reused, so a node allocates nothing.

use super::lanes::{Lane, WIDTH};
use super::member::Member;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Entry {
    pub member: usize,
    pub cost: f64,
    /// It breaks a fixing, and stays only until the simplex has driven it out.
    pub is_banned: bool,
}

pub(super) struct Pool {
    lanes: usize,
    width: usize,
    pub entries: Vec<Entry>,
    usage: Vec<Lane>,
    values: Vec<f64>,
    pub live: Vec<usize>,
    free: Vec<usize>,
}

impl Pool {
    pub fn new(lanes: usize, width: usize) -> Self {
        Self {
            lanes,
            width,
            entries: Vec::new(),
            usage: Vec::new(),
            values: Vec::new(),
            live: Vec::new(),
            free: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn usage(&self, plan: usize) -> &[Lane] {
        &self.usage[plan * self.lanes..][..self.lanes]
    }

    pub fn values(&self, plan: usize) -> &[f64] {
        &self.values[plan * self.width..][..self.width]
    }

    /// `write` fills in the values and returns the cost.
    #[inline(always)]
    pub fn add(
        &mut self,
        index: usize,
        member: &Member,
        write: impl FnOnce(&mut [f64]) -> f64,
    ) -> usize {
        let plan = self.free.pop().unwrap_or_else(|| {
            self.entries.push(Entry::default());
            self.usage
                .resize(self.entries.len() * self.lanes, [0.0; WIDTH]);
            self.values.resize(self.entries.len() * self.width, 0.0);
            self.entries.len() - 1
        });
        let values = &mut self.values[plan * self.width..][..self.width];
        self.entries[plan] = Entry {
            member: index,
            cost: write(values),
            is_banned: false,
        };
        let usage = self.usage[plan * self.lanes..][..self.lanes].as_flattened_mut();
        usage.fill(0.0);
        member.add_usage(1.0, values, usage);
        self.live.push(plan);
        plan
    }

    pub fn remove_latest(&mut self) {
        self.free.extend(self.live.pop());
    }

    pub fn retain(&mut self, mut keep: impl FnMut(usize) -> bool) {
        self.live.retain(|&plan| {
            keep(plan) || {
                self.free.push(plan);
                false
            }
        });
    }
}
