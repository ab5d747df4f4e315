//! Column generation for some members, under fixings.
//!
//! At any prices that are not negative, the members' cheapest plans less the price of the capacity
//! are a lower bound. Every bound here is such a sum. The master only says which prices to try.

use super::lanes::{Lane, dot, filled, widely};
use super::master::{Master, Slot};
use super::member::{Member, Pricer};
use super::programs::Fixing;

/// A weight or a fraction below this is rounding.
pub(super) const NOISE: f64 = 1e-10;
/// A bound gives up this share of the size of its terms, for their rounding.
const ROUNDING: f64 = 1e-13;
/// The usual [`Goal::slack`].
pub(super) const SLACK: f64 = 0.1;
/// The share of the centre in the prices that are tried.
const SMOOTHING: f64 = 0.5;
/// The penalties grow by this factor while they are paid, up to so many times their start.
const PENALTY_GROWTH: f64 = 8.0;
const LARGEST_PENALTY: f64 = 1e9;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    /// The bound has reached the cutoff.
    Pruned,
    /// The master's mixture obeys the rows and the fixings.
    Solved,
    OutOfRounds,
    Halted,
    /// The master made no progress.
    Failed,
}

/// When to stop generating columns.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub cutoff: f64,
    pub rounds: usize,
    /// The bound is good enough within this share of its rise, and of the way to the cutoff.
    pub slack: f64,
    /// Whether plans may leave the pool, which a saved basis would miss.
    pub may_evict: bool,
}

/// The best prices so far, and the bound that they give.
#[derive(Debug, Default, Clone)]
pub(super) struct Centre {
    pub prices: Vec<Lane>,
    pub bound: f64,
}

pub(super) struct Relaxation<'a> {
    pub members: Vec<&'a Member>,
    /// Their numbers in the whole problem, and the cost of the others' plans.
    pub numbers: Vec<usize>,
    pub offset: f64,
    /// Member i's start at `i * stride`.
    pub fixings: Vec<Fixing>,
    pub stride: usize,
    pub master: Master,
    pub centre: Centre,
    /// The size of one member's cost.
    pub unit: f64,
    pub pricer: Pricer,
    pub pricing_effort: u64,
    trial: Vec<Lane>,
    is_changed: Vec<bool>,
    scores: Vec<f64>,
    ranked: Vec<f64>,
}

impl<'a> Relaxation<'a> {
    /// It has no basis yet.
    pub fn new(
        all: &'a [Member],
        numbers: Vec<usize>,
        capacity: &[f64],
        offset: f64,
        unit: f64,
    ) -> Self {
        let members: Vec<_> = numbers.iter().map(|&number| &all[number]).collect();
        let most = |size: fn(&Member) -> usize| {
            members.iter().map(|member| size(member)).max().unwrap_or(0)
        };
        let (stride, width) = (most(Member::flags), most(Member::width));
        let mut fixings = vec![Fixing::Off; members.len() * stride];
        for (member, own) in members.iter().zip(fixings.chunks_mut(stride)) {
            own[..member.flags()].copy_from_slice(&member.fixings);
        }
        Self {
            master: Master::new(capacity, members.len(), width, 1e-9 * unit),
            centre: Centre {
                prices: filled(capacity.len(), 0.0),
                bound: f64::NEG_INFINITY,
            },
            trial: filled(capacity.len(), 0.0),
            is_changed: vec![false; members.len()],
            pricer: Pricer::default(),
            pricing_effort: 0,
            scores: Vec::new(),
            ranked: Vec::new(),
            members,
            numbers,
            offset,
            fixings,
            stride,
            unit,
        }
    }

    pub fn effort(&self) -> u64 {
        self.pricing_effort + self.master.effort
    }

    pub fn objective(&self) -> f64 {
        self.offset + self.master.objective()
    }

    pub fn fixings_of(&self, i: usize) -> &[Fixing] {
        &self.fixings[i * self.stride..][..self.members[i].flags()]
    }

    /// Starts from each member's cheapest plan at the centre. False if one has no plan.
    pub fn start_from_centre(&mut self) -> bool {
        self.master.pool.retain(|_| false);
        self.master.basis.keys.clear();
        for (i, &member) in self.members.iter().enumerate() {
            let fixings = &self.fixings[i * self.stride..][..member.flags()];
            if !self
                .pricer
                .cheapest(member, self.centre.prices.as_flattened(), fixings)
                .is_finite()
            {
                return false;
            }
            let plan = self.master.pool.add(i, member, |values| {
                self.pricer.trace(member, fixings, values)
            });
            self.master.basis.keys.push(plan);
            self.pricing_effort += member.effort;
        }
        self.master.start_from_keys();
        true
    }

    /// Takes effect with [`Self::ban_plans`].
    pub fn fix(&mut self, i: usize, flag: usize, fixing: Fixing) {
        self.fixings[i * self.stride + flag] = fixing;
        self.is_changed[i] = true;
    }

    pub fn recheck_all_plans(&mut self) {
        self.is_changed.fill(true);
    }

    /// Bans exactly the plans that break the fixings.
    pub fn ban_plans(&mut self) {
        let pool = &mut self.master.pool;
        for index in 0..pool.live.len() {
            let (plan, i) = (pool.live[index], pool.entries[pool.live[index]].member);
            if self.is_changed[i] {
                let fixings = &self.fixings[i * self.stride..][..self.members[i].flags()];
                let breaks = |(&fixing, &value): (&Fixing, &f64)| {
                    (fixing as u8 ^ u8::from(value > 0.5)) == 1
                };
                pool.entries[plan].is_banned = fixings.iter().zip(pool.values(plan)).any(breaks);
            }
        }
        self.is_changed.fill(false);
    }

    pub fn solve(&mut self, goal: Goal, is_halted: &mut dyn FnMut() -> bool) -> Status {
        self.ban_plans();
        self.reset_penalties(goal.cutoff);
        let (start, mut may_smooth, mut failures) = (self.centre.bound, true, 0);
        for _ in 0..goal.rounds {
            if self.centre.bound >= goal.cutoff {
                return Status::Pruned;
            }
            let pivots = 4 * self.master.basis.slots.len() + self.members.len().min(5000);
            if !self.master.optimise(pivots) {
                failures += 1;
                self.master.start_from_keys();
            }
            if is_halted() {
                return Status::Halted;
            }
            let objective = self.objective();
            if failures > 3 || !objective.is_finite() {
                return Status::Failed;
            }
            if goal.may_evict {
                self.evict();
            }
            let precision = 2.0 * self.master.tolerance * self.members.len() as f64;
            let enough =
                precision.max(goal.slack * (goal.cutoff - objective).min(objective - start));
            let is_converged = objective - self.centre.bound <= enough || {
                let added = self.generate(if may_smooth { SMOOTHING } else { 0.0 });
                let is_spent = added == 0 && !may_smooth;
                may_smooth = added > 0;
                is_spent
            };
            if self.centre.bound >= goal.cutoff {
                return Status::Pruned;
            } else if is_converged && !self.pays_a_penalty() {
                return Status::Solved;
            } else if is_converged && !self.raise_penalties() {
                return Status::Failed;
            }
        }
        Status::OutOfRounds
    }

    /// Low penalties keep the prices near the centre, and are raised only if they are paid.
    fn reset_penalties(&mut self, cutoff: f64) {
        let highest = self
            .centre
            .prices
            .as_flattened()
            .iter()
            .copied()
            .fold(0.0, f64::max);
        let room = (cutoff - self.centre.bound).clamp(1e-3 * self.unit, self.unit);
        self.master.excess_cost = 2.0 * (highest + room);
        self.master.ban_cost = room;
        self.master.reprice();
    }

    fn raise_penalties(&mut self) -> bool {
        self.master.excess_cost *= PENALTY_GROWTH;
        self.master.ban_cost *= PENALTY_GROWTH;
        self.master.reprice();
        self.master.ban_cost <= LARGEST_PENALTY * self.unit
    }

    fn pays_a_penalty(&self) -> bool {
        let (basis, entries) = (&self.master.basis, &self.master.pool.entries);
        let is_penalised = |slot: &Slot| match *slot {
            Slot::Slack(_) => false,
            Slot::Excess(_) => true,
            Slot::Plan(plan) => entries[plan].is_banned,
        };
        let mut slots = basis.slots.iter().zip(basis.weights.as_flattened());
        let mut keys = basis.keys.iter().zip(&basis.key_weights);
        slots.any(|(slot, &weight)| weight > NOISE && is_penalised(slot))
            || keys.any(|(&key, &weight)| weight > NOISE && entries[key].is_banned)
    }

    /// Prices every member between the centre and the master's prices (Wentges's smoothing), and
    /// returns how many plans that gave which the master can use.
    fn generate(&mut self, smoothing: f64) -> usize {
        #[cfg(test)]
        super::tests::spoil(self.master.basis.prices.as_flattened_mut());
        let smoothing = if self.centre.bound.is_finite() {
            smoothing
        } else {
            0.0
        };
        let proposed = self.master.basis.prices.as_flattened().iter();
        for ((trial, centre), proposed) in self
            .trial
            .as_flattened_mut()
            .iter_mut()
            .zip(self.centre.prices.as_flattened())
            .zip(proposed)
        {
            *trial = (smoothing * centre + (1.0 - smoothing) * proposed).max(0.0);
        }
        let earned = dot(&self.trial, &self.master.capacity);
        let (mut bound, mut size, mut added) = (self.offset - earned, earned.abs(), 0);
        widely(
            #[inline(always)]
            || {
                for (i, &member) in self.members.iter().enumerate() {
                    let fixings = &self.fixings[i * self.stride..][..member.flags()];
                    let value = self
                        .pricer
                        .cheapest(member, self.trial.as_flattened(), fixings);
                    self.pricing_effort += member.effort;
                    if value == f64::INFINITY {
                        return bound = value;
                    }
                    (bound, size) = (bound + value, size + value.abs() + member.constant.abs());
                    if value
                        < self.master.value(self.master.basis.keys[i], &self.trial)
                            - self.master.tolerance
                    {
                        let plan = self.master.pool.add(i, member, |values| {
                            self.pricer.trace(member, fixings, values)
                        });
                        if self.master.reduced_cost(plan) < -self.master.tolerance {
                            added += 1;
                        } else {
                            self.master.pool.remove_latest();
                        }
                    }
                }
            },
        );
        if bound - ROUNDING * size > self.centre.bound {
            self.centre.bound = bound - ROUNDING * size;
            std::mem::swap(&mut self.centre.prices, &mut self.trial);
        }
        added
    }

    /// When the pool is full, drops the half of the spare plans that are least promising.
    fn evict(&mut self) {
        let (master, basic) = (
            &mut self.master,
            self.members.len() + self.trial.as_flattened().len(),
        );
        if master.pool.live.len() <= 2 * basic {
            return;
        }
        self.scores.resize(master.pool.entries.len(), 0.0);
        for &plan in &master.pool.live {
            let is_banned = master.pool.entries[plan].is_banned;
            self.scores[plan] = if is_banned {
                f64::INFINITY
            } else {
                master.reduced_cost(plan)
            };
        }
        let in_slots = master.basis.slots.iter().filter_map(|&slot| {
            if let Slot::Plan(plan) = slot {
                Some(plan)
            } else {
                None
            }
        });
        for plan in in_slots.chain(master.basis.keys.iter().copied()) {
            self.scores[plan] = f64::NEG_INFINITY;
        }
        self.ranked.clear();
        self.ranked
            .extend(master.pool.live.iter().map(|&plan| self.scores[plan]));
        let threshold = *self
            .ranked
            .select_nth_unstable_by(basic + basic / 2, f64::total_cmp)
            .1;
        master.pool.retain(|plan| self.scores[plan] < threshold);
    }

    /// Prices every member at the centre, and hands its penalties to `visit`. Returns the bound there.
    pub fn penalties(
        &mut self,
        buffer: &mut Vec<[f64; 2]>,
        mut visit: impl FnMut(usize, &[[f64; 2]]),
    ) -> f64 {
        let earned = dot(&self.centre.prices, &self.master.capacity);
        let (mut bound, mut size) = (self.offset - earned, earned.abs());
        for (i, &member) in self.members.iter().enumerate() {
            let fixings = &self.fixings[i * self.stride..][..member.flags()];
            let value = self
                .pricer
                .cheapest(member, self.centre.prices.as_flattened(), fixings);
            if value == f64::INFINITY {
                return value;
            }
            (bound, size) = (bound + value, size + value.abs() + member.constant.abs());
            self.pricer.penalties(member, fixings, buffer);
            self.pricing_effort += 4 * member.effort;
            visit(i, buffer);
        }
        bound - ROUNDING * size
    }
}
