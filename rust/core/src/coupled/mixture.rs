//! The master's solution in the members' own values.

use super::lanes::widely;
use super::master::Slot;
use super::programs::Fixing;
use super::relaxation::{NOISE, Relaxation};

/// What the weights that count as zero can add up to.
const SUMMED_NOISE: f64 = 1e3 * NOISE;

/// A flag of a member that is neither 0 nor 1.
#[derive(Debug, Clone, Copy)]
pub(super) struct Fraction {
    pub member: usize,
    pub flag: usize,
    pub value: f64,
}

#[derive(Default)]
pub(super) struct Mixture {
    pub fractions: Vec<Fraction>,
    /// A flag was fixed after the master mixed its two values. Rounding it gives no plan.
    pub is_stale: bool,
    /// The members that mix plans, and for each its cost and then its values.
    mixed: Vec<usize>,
    values: Vec<f64>,
    stride: usize,
    /// By member: its place in `mixed`.
    places: Vec<Option<usize>>,
}

impl Mixture {
    pub fn read(&mut self, relaxation: &mut Relaxation) {
        widely(
            #[inline(always)]
            || relaxation.master.weigh(false),
        );
        self.add_up(relaxation);
        widely(
            #[inline(always)]
            || relaxation.master.weigh(true),
        );
        self.fractions.clear();
        self.is_stale = false;
        for (&member, values) in self.mixed.iter().zip(self.values.chunks_mut(self.stride)) {
            for (flag, (value, &fixing)) in values[1..]
                .iter_mut()
                .zip(relaxation.fixings_of(member))
                .enumerate()
            {
                if fixing == Fixing::Free && *value > NOISE && *value < 1.0 - NOISE {
                    self.fractions.push(Fraction {
                        member,
                        flag,
                        value: *value,
                    });
                } else {
                    let rounded = f64::from(*value > 0.5);
                    self.is_stale |= (*value - rounded).abs() > SUMMED_NOISE;
                    *value = rounded;
                }
            }
        }
    }

    fn add_up(&mut self, relaxation: &Relaxation) {
        let (pool, basis) = (&relaxation.master.pool, &relaxation.master.basis);
        self.stride = 1 + pool.values(basis.keys[0]).len();
        self.mixed.clear();
        self.values.clear();
        self.places.clear();
        self.places.resize(basis.keys.len(), None);
        for (&slot, &weight) in basis.slots.iter().zip(basis.weights.as_flattened()) {
            let (Slot::Plan(plan), true) = (slot, weight > NOISE) else {
                continue;
            };
            let member = pool.entries[plan].member;
            let key = basis.keys[member];
            let place = *self.places[member].get_or_insert_with(|| {
                self.mixed.push(member);
                self.values.push(pool.entries[key].cost);
                self.values.extend(pool.values(key));
                self.mixed.len() - 1
            });
            let sum = &mut self.values[place * self.stride..][..self.stride];
            sum[0] += weight * (pool.entries[plan].cost - pool.entries[key].cost);
            for ((sum, value), of_key) in sum[1..]
                .iter_mut()
                .zip(pool.values(plan))
                .zip(pool.values(key))
            {
                *sum += weight * (value - of_key);
            }
        }
    }

    /// A member's cost and values.
    pub fn of<'a>(&'a self, relaxation: &'a Relaxation, member: usize) -> (f64, &'a [f64]) {
        let (pool, width) = (&relaxation.master.pool, relaxation.members[member].width());
        let key = relaxation.master.basis.keys[member];
        match self.places[member] {
            Some(place) => (
                self.values[place * self.stride],
                &self.values[place * self.stride + 1..][..width],
            ),
            None => (pool.entries[key].cost, &pool.values(key)[..width]),
        }
    }
}
