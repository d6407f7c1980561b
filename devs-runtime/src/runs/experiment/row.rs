//! One replication, and what came of it, as plain data.

use std::prelude::rust_2024::*;

/// A replication of a point. Jobs sort in the order of the results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Job {
    pub(crate) point: usize,
    pub(crate) replication: u64,
}

/// The metrics, or the text of an error.
pub(crate) type Measured = Result<Vec<f64>, String>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Row {
    pub(crate) job: Job,
    pub(crate) measured: Measured,
}

#[cfg(any(test, feature = "mpi"))]
impl Row {
    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let head = [self.job.point as u64, self.job.replication, self.measured.is_ok().into()];
        let mut bytes = head.map(u64::to_le_bytes).concat();
        match &self.measured {
            Ok(values) => bytes.extend(values.iter().flat_map(|value| value.to_le_bytes())),
            Err(text) => bytes.extend(text.as_bytes()),
        }
        bytes
    }

    pub(crate) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (head, rest) = bytes.split_at_checked(24)?;
        let word = |at: usize| u64::from_le_bytes(head.as_chunks().0[at]);
        let measured = match (word(2), rest.as_chunks()) {
            (0, _) => Err(String::from_utf8(rest.into()).ok()?),
            (1, (values, [])) => Ok(values.iter().copied().map(f64::from_le_bytes).collect()),
            _ => return None,
        };
        Some(Self { job: Job { point: word(0).try_into().ok()?, replication: word(1) }, measured })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_survives_as_bytes() {
        for measured in [Ok([0.1, f64::INFINITY].into()), Err("dépassé".into())] {
            let row = Row { job: Job { point: 3, replication: 1 << 40 }, measured };
            assert_eq!(Row::from_bytes(&row.to_bytes()[..23]), None);
            assert_eq!(Row::from_bytes(&row.to_bytes()), Some(row));
        }
    }
}
