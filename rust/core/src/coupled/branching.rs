//! Chooses the flag to branch on: by what branching on it has gained before, or, while that is not
//! yet known, by trying both sides (reliability branching).

use super::master::Basis;
use super::mixture::Fraction;
use super::programs::Fixing;
use super::relaxation::{Centre, Goal, Relaxation, SLACK, Status};

/// A flag's gains are believed after this many branchings on each side.
const RELIABLE_AFTER: f32 = 2.0;
/// The choice is made when this many candidates in a row have not beaten the best.
const LOOK_AHEAD: usize = 6;
const ROUNDS_OF_A_TRIAL: usize = 2;

#[derive(Debug, Clone, Copy)]
pub(super) struct Branch {
    pub fraction: Fraction,
    pub is_on: bool,
    /// Of the parent's master.
    pub objective: f64,
}

impl Branch {
    pub fn apply(self, relaxation: &mut Relaxation) {
        let fixing = if self.is_on { Fixing::On } else { Fixing::Off };
        relaxation.fix(self.fraction.member, self.fraction.flag, fixing);
    }

    fn distance(self) -> f64 {
        if self.is_on {
            1.0 - self.fraction.value
        } else {
            self.fraction.value
        }
    }
}

/// One side of a branching: a true bound, and a guess at its objective.
#[derive(Debug, Clone, Copy)]
pub(super) struct Child {
    pub branch: Branch,
    pub bound: f64,
    pub gain: f64,
}

#[derive(Debug, Clone, Copy, Default)]
struct Mean {
    sum: f32,
    count: f32,
}

/// The gain for each unit that a flag was moved, down and up.
#[derive(Clone)]
pub(super) struct History {
    by_flag: Vec<[Mean; 2]>,
    overall: [Mean; 2],
    stride: usize,
}

impl History {
    pub fn new(members: usize, stride: usize) -> Self {
        Self {
            by_flag: vec![Default::default(); members * stride],
            overall: Default::default(),
            stride,
        }
    }

    fn place(&self, relaxation: &Relaxation, fraction: Fraction) -> usize {
        relaxation.numbers[fraction.member] * self.stride + fraction.flag
    }

    /// After the child has been solved.
    pub fn record(&mut self, relaxation: &Relaxation, branch: Branch, cutoff: f64) -> f64 {
        let reached = relaxation
            .objective()
            .max(relaxation.centre.bound)
            .min(cutoff);
        let gain = (reached - branch.objective).clamp(0.0, relaxation.unit);
        let (place, side) = (
            self.place(relaxation, branch.fraction),
            usize::from(branch.is_on),
        );
        for mean in [&mut self.by_flag[place][side], &mut self.overall[side]] {
            mean.sum += (gain / branch.distance().max(0.05)) as f32;
            mean.count += 1.0;
        }
        gain
    }

    fn expected_gain(&self, relaxation: &Relaxation, branch: Branch) -> f64 {
        let side = usize::from(branch.is_on);
        let means = [
            self.by_flag[self.place(relaxation, branch.fraction)][side],
            self.overall[side],
        ];
        let known = means.into_iter().find(|mean| mean.count > 0.0);
        branch.distance() * known.map_or(relaxation.unit, |mean| f64::from(mean.sum / mean.count))
    }

    fn is_reliable(&self, relaxation: &Relaxation, fraction: Fraction) -> bool {
        let means = self.by_flag[self.place(relaxation, fraction)];
        means.iter().all(|mean| mean.count >= RELIABLE_AFTER)
    }
}

#[derive(Default)]
pub(super) struct Chooser {
    ranked: Vec<(f64, [Child; 2])>,
    basis: Basis,
    centre: Centre,
}

fn score(children: &[Child; 2], unit: f64) -> f64 {
    children
        .iter()
        .map(|child| child.gain.max(1e-6 * unit))
        .product()
}

impl Chooser {
    /// Tries out at most `trials` of the fractions, of which there must be some.
    pub fn choose(
        &mut self,
        relaxation: &mut Relaxation,
        history: &mut History,
        fractions: &[Fraction],
        trials: usize,
        cutoff: f64,
    ) -> [Child; 2] {
        let (objective, bound, unit) = (
            relaxation.objective(),
            relaxation.centre.bound,
            relaxation.unit,
        );
        self.ranked.clear();
        self.ranked.extend(fractions.iter().map(|&fraction| {
            let children = [false, true].map(|is_on| {
                let branch = Branch {
                    fraction,
                    is_on,
                    objective,
                };
                Child {
                    branch,
                    bound,
                    gain: history.expected_gain(relaxation, branch),
                }
            });
            (score(&children, unit), children)
        }));
        self.ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let (mut best, mut tried, mut since_best) = ((f64::NEG_INFINITY, self.ranked[0].1), 0, 0);
        for index in 0..self.ranked.len() {
            let (mut merit, mut children) = self.ranked[index];
            if tried < trials && !history.is_reliable(relaxation, children[0].branch.fraction) {
                tried += 1;
                for child in &mut children {
                    self.try_out(relaxation, history, child, cutoff);
                    if child.bound >= cutoff {
                        return children;
                    }
                }
                merit = score(&children, unit);
            }
            since_best += 1;
            if merit > best.0 {
                (best, since_best) = ((merit, children), 0);
            } else if since_best >= LOOK_AHEAD {
                break;
            }
        }
        best.1
    }

    /// Leaves the relaxation as it was, but for more plans in its pool.
    fn try_out(
        &mut self,
        relaxation: &mut Relaxation,
        history: &mut History,
        child: &mut Child,
        cutoff: f64,
    ) {
        self.basis.copy_from(&relaxation.master.basis);
        self.centre.prices.clone_from(&relaxation.centre.prices);
        self.centre.bound = relaxation.centre.bound;
        child.branch.apply(relaxation);
        let goal = Goal {
            cutoff,
            rounds: ROUNDS_OF_A_TRIAL,
            slack: SLACK,
            may_evict: false,
        };
        if relaxation.solve(goal, &mut || false) == Status::OutOfRounds {
            relaxation.master.optimise(self.basis.slots.len());
        }
        child.bound = relaxation.centre.bound;
        child.gain = history.record(relaxation, child.branch, cutoff);
        relaxation.fix(
            child.branch.fraction.member,
            child.branch.fraction.flag,
            Fixing::Free,
        );
        relaxation.master.basis.copy_from(&self.basis);
        std::mem::swap(&mut relaxation.centre, &mut self.centre);
    }
}
