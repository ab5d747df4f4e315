//! The prover, for one matrix and any number of items.

use std::collections::BTreeMap;
use std::sync::Mutex;

use lotcut_core::proof::{self, Claim, Expression, Model, System};
use lotcut_core::{Role, Roles};
use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::{BindingArgument, Floats, Indices, ItemArgument, Vector};
use crate::{broken, guard, to_binding, to_item, unsigned};

type Affine = (BTreeMap<usize, f64>, f64);
/// The kind, the period, what must not be negative (none for wholeness), and the assumptions.
type Doubt = (&'static str, usize, Option<Affine>, Vec<(Affine, f64)>);

#[pyclass(frozen, module = "lotcut._core")]
pub struct Prover(Mutex<System>);

#[pymethods]
impl Prover {
    /// `rows` is a CSR matrix and its two sides; `columns` the bounds and the integrality.
    #[new]
    fn new(
        py: Python<'_>,
        rows: (Indices, Indices, Floats, Floats, Floats),
        columns: (Floats, Floats, PyReadonlyArray1<bool>),
    ) -> PyResult<Self> {
        let model = Model {
            starts: unsigned(&rows.0),
            columns: unsigned(&rows.1),
            values: rows.2.as_array().to_vec(),
            row_lower: rows.3.as_array().to_vec(),
            row_upper: rows.4.as_array().to_vec(),
            lower: columns.0.as_array().to_vec(),
            upper: columns.1.as_array().to_vec(),
            integer: columns.2.as_array().to_vec(),
        };
        Ok(Self(Mutex::new(guard::run(py, |_| System::new(model))?)))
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
    ) -> PyResult<Vec<Doubt>> {
        let (item, binding) = (to_item(&item)?, to_binding(&binding));
        let claims = guard::run(py, |stop| {
            let mut system = self.0.lock().map_err(broken)?;
            proof::unproved(&mut system, &item, Roles(roles), &binding, stop)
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
        (!claim.kind.is_about_wholeness()).then(|| to_affine(claim.expression)),
        assuming.map(|(of, value)| (to_affine(of), value)).collect(),
    )
}
