//! The prover, for one matrix and any number of items.

use std::collections::BTreeMap;
use std::sync::Mutex;

use lotcut_core::proof::{self, Claim, Expression, System, Test};
use lotcut_core::{Role, Roles};
use numpy::IntoPyArray;
use pyo3::prelude::*;

use crate::matrix::{Matrix, unpacked};
use crate::{BindingArgument, Floats, Indices, ItemArgument, Vector};
use crate::{broken, guard, to_binding, to_item};

type Affine = (BTreeMap<usize, f64>, f64);
/// The kind, the period, whether the claim is linear, its expression, and the assumptions.
type Doubt = (&'static str, usize, bool, Affine, Vec<(Affine, f64)>);

#[pyclass(frozen, module = "lotcut._core")]
pub struct Prover(Mutex<System>);

#[pymethods]
impl Prover {
    #[new]
    fn new(py: Python<'_>, matrix: &Matrix) -> PyResult<Self> {
        Ok(Self(Mutex::new(guard::run(py, |_| {
            System::new(&matrix.0)
        })?)))
    }

    fn bounds<'py>(&self, py: Python<'py>) -> PyResult<(Vector<'py, f64>, Vector<'py, f64>)> {
        let (lower, upper): (Vec<_>, Vec<_>) =
            guard::run(py, |_| Ok(self.0.lock().map_err(broken)?.bounds().unzip()))?;
        Ok((lower.into_pyarray(py), upper.into_pyarray(py)))
    }

    fn unproved(
        &self,
        py: Python<'_>,
        item: ItemArgument,
        roles: [bool; Role::COUNT],
        binding: BindingArgument,
        sums: Option<(Indices, Indices, Floats)>,
    ) -> PyResult<Vec<Doubt>> {
        let (item, binding) = (to_item(&item)?, to_binding(&binding));
        let sums = sums
            .and_then(|sums| unpacked(&sums.0, &sums.1, &sums.2))
            .unwrap_or_default();
        let claims = guard::run(py, |stop| {
            let mut system = self.0.lock().map_err(broken)?;
            proof::unproved(&mut system, &item, Roles(roles), &binding, &sums, stop)
        })?;
        Ok(claims.into_iter().map(to_doubt).collect())
    }
}

fn to_affine(expression: Expression) -> Affine {
    (expression.terms.into_iter().collect(), expression.constant)
}

fn to_doubt(claim: Claim) -> Doubt {
    let assuming = claim.assuming.into_iter();
    (
        claim.kind.into(),
        claim.period,
        claim.test == Test::NotNegative,
        to_affine(claim.expression),
        assuming.map(|(of, value)| (to_affine(of), value)).collect(),
    )
}
