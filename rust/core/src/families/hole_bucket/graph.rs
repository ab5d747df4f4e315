//! HB's separation graph (section 4), and the exact search in it.
//!
//! A layout is read from left to right under HB's greedy rule: use a free period if there is one,
//! else open the largest empty bucket that has begun. As in HB, only layouts that never need to open
//! a smaller bucket are paths. The length of a path is its left side less its right side.

use super::bound::Bound;
use crate::point::Point;
use crate::{Error, Stop};

/// A path must be this much shorter than the best known one to be worth finding.
const IMPROVEMENT: f64 = 1e-10;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct State {
    pub t: usize,
    /// The periods in holes and opened buckets so far; less `D[t]`, the free ones.
    pub supply: usize,
    /// The length of the largest bucket, and how many of that length are still empty.
    pub size: usize,
    pub empty: usize,
}

impl State {
    pub fn after_holes(t: usize) -> Self {
        Self {
            t,
            supply: t,
            size: 0,
            empty: 0,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Bucket {
    pub first: usize,
    pub last: usize,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Arc {
    pub to: State,
    pub cost: f64,
    pub opens: bool,
    /// `None` for a hole.
    pub bucket: Option<Bucket>,
}

pub(super) struct Graph {
    pub needed: Vec<usize>,
    /// A bucket a..=e costs `entering[a] + startups[e]`.
    pub entering: Vec<f64>,
    pub startups: Vec<f64>,
}

impl Graph {
    pub fn new(needed: Vec<usize>) -> Self {
        Self {
            entering: vec![0.0; needed.len()],
            startups: vec![0.0; needed.len()],
            needed,
        }
    }

    pub fn horizon(&self) -> usize {
        self.needed.len() - 1
    }

    pub fn load(&mut self, point: &Point) {
        for t in 1..=self.horizon() {
            self.startups[t] = self.startups[t - 1] + point.startup[t];
            self.entering[t] = point.setup[t] - self.startups[t];
        }
    }

    pub fn arcs(&self, from: State) -> impl Iterator<Item = Arc> {
        let first = from.t + 1;
        let hole = (first <= self.horizon()).then_some(Arc {
            to: State {
                t: first,
                supply: from.supply + 1,
                ..from
            },
            cost: 0.0,
            opens: false,
            bucket: None,
        });
        let buckets = (first..=self.horizon()).filter_map(move |last| {
            let mut to = State { t: last, ..from };
            if last - from.t > to.size {
                (to.size, to.empty) = (last - from.t, 0);
            }
            to.empty += usize::from(last - from.t == to.size);
            let opens = to.supply < self.needed[last];
            if opens {
                (to.supply, to.empty) = (to.supply + to.size, to.empty.checked_sub(1)?);
            }
            let cost = self.entering[first] + self.startups[last] - f64::from(opens);
            Some(Arc {
                to,
                cost,
                opens,
                bucket: Some(Bucket { first, last }),
            })
        });
        hole.into_iter().chain(buckets)
    }
}

/// The shortest known path to a state.
#[derive(Debug, Clone, Copy)]
struct Label {
    state: State,
    cost: f64,
    opened: usize,
    previous: usize,
    bucket: Option<Bucket>,
}

#[derive(Default)]
pub(super) struct Search {
    /// The labels that were extended, which paths refer back to.
    settled: Vec<Label>,
    /// By period, the labels still to extend.
    waiting: Vec<Vec<Label>>,
}

/// Keeps, for each supply and size, the labels that no cheaper one with as many empty buckets beats.
fn drop_dominated(labels: &mut Vec<Label>) {
    let class = |label: &Label| (label.state.supply, label.state.size);
    labels.sort_unstable_by(|a, b| {
        class(a)
            .cmp(&class(b))
            .then(b.state.empty.cmp(&a.state.empty))
            .then(a.cost.total_cmp(&b.cost))
    });
    labels.dedup_by(|next, kept| class(next) == class(kept) && next.cost >= kept.cost);
}

impl Search {
    /// If some layout is violated by more than `violation`, appends the buckets of the most violated
    /// one and returns its violation and right side.
    pub fn beat(
        &mut self,
        graph: &Graph,
        bound: &Bound,
        violation: f64,
        buckets: &mut Vec<Bucket>,
        stop: Stop,
    ) -> Result<Option<(f64, usize)>, Error> {
        let (mut to_beat, mut best) = (-violation - IMPROVEMENT, None);
        self.settled.clear();
        self.waiting.resize_with(graph.horizon() + 1, Vec::new);
        self.waiting.iter_mut().for_each(Vec::clear);
        self.waiting[0].push(Label {
            state: State::after_holes(0),
            cost: 0.0,
            opened: 0,
            previous: 0,
            bucket: None,
        });
        for t in 0..=graph.horizon() {
            let from = self.settled.len();
            drop_dominated(&mut self.waiting[t]);
            self.settled.append(&mut self.waiting[t]);
            for previous in from..self.settled.len() {
                stop.check_sometimes(previous)?;
                let Label {
                    state,
                    cost,
                    opened,
                    ..
                } = self.settled[previous];
                if cost + bound.from(state) >= to_beat {
                    continue;
                }
                for arc in graph
                    .arcs(state)
                    .filter(|arc| cost + arc.cost + bound.from(arc.to) < -violation - IMPROVEMENT)
                {
                    let label = Label {
                        state: arc.to,
                        cost: cost + arc.cost,
                        opened: opened + usize::from(arc.opens),
                        previous,
                        bucket: arc.bucket,
                    };
                    if label.cost < to_beat {
                        (to_beat, best) = (label.cost - IMPROVEMENT, Some(label));
                    }
                    let waiting = &mut self.waiting[arc.to.t];
                    if waiting.len() == waiting.capacity() {
                        // Tidying up before the vector grows keeps memory near the number of states.
                        drop_dominated(waiting);
                        waiting.reserve(waiting.len());
                    }
                    waiting.push(label);
                }
            }
        }
        let path = std::iter::successors(best, |label| {
            (label.state.t > 0).then(|| self.settled[label.previous])
        });
        buckets.extend(path.filter_map(|label| label.bucket));
        Ok(best.map(|label| (-label.cost, label.opened)))
    }
}
