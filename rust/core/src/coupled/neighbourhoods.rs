//! Better plans from small trees: most of the best plan stays, and the rest is searched again.

use std::sync::Mutex;

use super::branching::History;
use super::incumbent::Incumbent;
use super::lanes::{Lane, dot, padded};
use super::programs::Fixing;
use super::queue::Queue;
use super::relaxation::Relaxation;
use super::root::Root;
use super::shared::{Shared, locked};
use super::tree::{Poll, Tree};

/// Of many products, only about this many take part at a time; the others' lots stay as they are.
pub(super) const PRODUCTS_AT_A_TIME: usize = 40;

/// Which flags are free.
#[derive(Debug, Clone, Copy)]
enum Kind {
    /// Those of a run of periods.
    Window,
    /// Those of some products.
    Products,
    /// Those that the root's prices are least sure of.
    Doubtful,
}

/// Windows were measured to find the most.
const TURNS: [Kind; 5] = [
    Kind::Window,
    Kind::Doubtful,
    Kind::Window,
    Kind::Products,
    Kind::Window,
];
const FIRST_SIZE: f64 = 0.3;
const NODES: u64 = 100;

pub(super) struct Neighbourhoods<'a> {
    shared: &'a Shared<'a>,
    root: &'a Root,
    random: fastrand::Rng,
    /// For each kind, the share of the flags to free. It follows what a small tree can finish.
    sizes: [f64; 3],
    pub effort: u64,
    pub searches: usize,
    /// The effort at the latest improvement.
    pub last_success: u64,
}

impl<'a> Neighbourhoods<'a> {
    pub fn new(shared: &'a Shared<'a>, root: &'a Root, seed: u64) -> Self {
        let random = fastrand::Rng::with_seed(seed);
        Self {
            shared,
            root,
            random,
            sizes: [FIRST_SIZE; 3],
            effort: 0,
            searches: 0,
            last_success: 0,
        }
    }

    pub fn search(&mut self, history: &mut History, poll: Poll) {
        let kind = TURNS[self.searches % TURNS.len()];
        self.searches += 1;
        let queue = Mutex::new(Queue::new(1));
        let mut tree = Tree::new(
            self.shared,
            &queue,
            0,
            self.relaxation(kind, self.sizes[kind as usize]),
        );
        tree.is_heuristic = true;
        tree.plant();
        while tree.nodes < NODES && !poll() && tree.dive(history, u64::MAX, poll) {}
        self.effort += tree.relaxation.effort() + 200 * self.shared.problem.members.len() as u64;
        if tree.has_improved {
            self.last_success = self.effort;
        }
        let factor = if locked(&queue).is_finished() {
            1.12
        } else {
            0.9
        };
        self.sizes[kind as usize] = (self.sizes[kind as usize] * factor).clamp(0.02, 1.0);
    }

    /// The members that take part, started from their best plans, with all else taken off the rows.
    fn relaxation(&mut self, kind: Kind, size: f64) -> Relaxation<'a> {
        let (problem, incumbent) = (self.shared.problem, self.shared.incumbent());
        let numbers = self.participants(&incumbent);
        let mut others = incumbent.usage.clone();
        let mut offset = incumbent.total();
        for &number in &numbers {
            problem.members[number].add_usage(-1.0, &incumbent.values[number], &mut others);
            offset -= incumbent.costs[number];
        }
        let capacity: Vec<_> = problem
            .capacity
            .iter()
            .zip(others)
            .map(|(all, used)| all - used)
            .collect();
        let mut relaxation = Relaxation::new(
            &problem.members,
            numbers,
            &capacity,
            offset,
            self.shared.unit,
        );
        relaxation.centre.prices.clone_from(&self.root.prices);
        for (i, &number) in relaxation.numbers.iter().enumerate() {
            let plan = relaxation
                .master
                .pool
                .add(i, &problem.members[number], |values| {
                    values[..incumbent.values[number].len()]
                        .copy_from_slice(&incumbent.values[number]);
                    incumbent.costs[number]
                });
            relaxation.master.basis.keys.push(plan);
        }
        if incumbent.cost.is_finite() {
            self.fix(&mut relaxation, &incumbent, kind, size);
        }
        relaxation.master.start_from_keys();
        relaxation
    }

    /// Of many products: some that the best plan serves badly at the root's prices, and more that
    /// can change their plans cheaply. Before there is a plan, all that the root mixes.
    fn participants(&mut self, incumbent: &Incumbent) -> Vec<usize> {
        let (problem, root) = (self.shared.problem, self.root);
        let has_a_plan = incumbent.cost.is_finite();
        let count = PRODUCTS_AT_A_TIME * if has_a_plan { 1 } else { self.searches.pow(2) };
        if problem.products <= count + count / 2 {
            return (0..problem.members.len()).collect();
        }
        let mut usage: Vec<Lane> = padded(&incumbent.usage, 0.0);
        let mut regret = |number: usize| {
            usage.as_flattened_mut().fill(0.0);
            problem.members[number].add_usage(
                1.0,
                &incumbent.values[number],
                usage.as_flattened_mut(),
            );
            incumbent.costs[number] + dot(&usage, &root.prices) - root.values[number]
        };
        let mut chosen = if has_a_plan {
            let regretted = (0..problem.products)
                .map(|number| (-regret(number) * self.random.f64().powi(2), number));
            least(regretted.collect(), count / 2)
        } else {
            root.mixed.clone()
        };
        let noise = 1e-4 * self.shared.unit;
        let flexible = (0..problem.products)
            .map(|number| ((root.stiffness[number] + noise) * self.random.f64(), number));
        chosen.extend(least(flexible.collect(), count - count / 2));
        chosen.extend(problem.products..problem.members.len());
        chosen.sort_unstable();
        chosen.dedup();
        chosen
    }

    fn fix(&mut self, relaxation: &mut Relaxation, incumbent: &Incumbent, kind: Kind, size: f64) {
        let (n, stride, members) = (
            self.shared.problem.periods,
            relaxation.stride,
            relaxation.members.len().min(self.shared.problem.products),
        );
        let length = ((size * n as f64).ceil() as usize).clamp(1, n);
        let first = self
            .random
            .usize(0..n + 1 - length / 2)
            .saturating_sub(length / 4)
            .min(n - length);
        let mut scores = Vec::new();
        for (i, &number) in relaxation.numbers.iter().enumerate() {
            if number >= self.shared.problem.products {
                break;
            }
            let (of_product, penalties) = (self.random.f64(), self.root.penalties_of(number));
            for flag in (0..relaxation.members[i].flags())
                .filter(|&f| relaxation.fixings_of(i)[f] == Fixing::Free)
            {
                let is_on = incumbent.values[number][flag] > 0.5;
                let score = match kind {
                    Kind::Window => f64::from(!(first..first + length).contains(&(flag % n))),
                    Kind::Products => of_product,
                    Kind::Doubtful => {
                        f64::from(penalties[flag][usize::from(!is_on)]) * self.random.f64()
                    }
                };
                scores.push((score, i * stride + flag, is_on));
            }
        }
        scores.sort_by(|a, b| a.0.total_cmp(&b.0));
        let share = if let Kind::Products = kind {
            size.max(2.0 / members as f64)
        } else {
            size
        };
        let last_free = scores
            .get((share * scores.len() as f64) as usize)
            .map_or(f64::INFINITY, |entry| entry.0);
        let last_free = if let Kind::Window = kind {
            0.5
        } else {
            last_free
        };
        for (_, index, is_on) in scores.into_iter().filter(|entry| entry.0 > last_free) {
            relaxation.fix(
                index / stride,
                index % stride,
                if is_on { Fixing::On } else { Fixing::Off },
            );
        }
    }
}

/// The numbers with the least scores.
fn least(mut scored: Vec<(f64, usize)>, count: usize) -> Vec<usize> {
    scored.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0));
    scored[..count].iter().map(|entry| entry.1).collect()
}
