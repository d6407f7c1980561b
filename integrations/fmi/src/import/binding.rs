//! Which port stands for which variable.

use std::collections::HashSet;
use std::ops::Range;

use devs_runtime::network::Boundary;
use devs_runtime::{PortInfo, Ports};

use super::data::DataType;
use super::error::{Result, error};
use super::plan::Plan;
use super::run::{Batch, Input};
use super::values::Values;

/// Copies the last message of a port into the values, and tells whether there is one.
pub(super) type Receive<I> = Box<dyn Fn(&I, &mut Values) -> bool + Send + Sync>;
/// Sends a range of the values on a port.
pub(super) type Emit<O> = Box<dyn Fn(&Values, Range<usize>, &mut O) + Send + Sync>;

/// A binding that has not been checked yet.
pub(super) struct Request<F> {
    pub(super) name: String,
    pub(super) data: DataType,
    /// The port's offset in its struct, which tells it from the others.
    pub(super) port: usize,
    pub(super) function: F,
}

pub(super) struct Receiver<I> {
    pub(super) name: String,
    /// The length that a message must have, if it is an array.
    pub(super) len: Option<usize>,
    pub(super) receive: Receive<I>,
}

pub(super) struct Sender<O> {
    pub(super) batch: usize,
    pub(super) range: Range<usize>,
    pub(super) emit: Emit<O>,
}

pub(super) struct Bindings<P: Boundary> {
    pub(super) receivers: Vec<Receiver<P::Input>>,
    pub(super) senders: Vec<Sender<P::Output>>,
    /// What a run starts with: an input for each receiver, and the batches of the senders.
    pub(super) inputs: Vec<Input>,
    pub(super) outputs: Vec<Batch>,
}

impl<P: Boundary> Bindings<P> {
    pub(super) fn new(
        plan: &Plan,
        inputs: Vec<Request<Receive<P::Input>>>,
        outputs: Vec<Request<Emit<P::Output>>>,
    ) -> Result<Self> {
        let complete = check_complete("input", P::Input::PORTS, &inputs).and(check_complete(
            "output",
            P::Output::PORTS,
            &outputs,
        ));
        let mut bindings =
            Self { receivers: vec![], senders: vec![], inputs: vec![], outputs: vec![] };
        let mut bound = HashSet::new();
        for Request { name, data, function: receive, .. } in inputs {
            let variable = plan.library.description.variable(&name)?;
            variable.check_type(data)?;
            if !variable.takes_input {
                return Err(error!(
                    "`{name}` is no input and no tunable parameter, so no port can set it"
                ));
            }
            if !bound.insert((data.kind as u8, variable.reference)) {
                return Err(error!("`{name}` is bound to two inputs; couple both senders to one"));
            }
            let len = plan.len(variable)?;
            bindings.inputs.push(Input::new(
                &name,
                variable.reference,
                Values::new(data.kind, len),
            ));
            bindings.receivers.push(Receiver { name, len: data.is_array.then_some(len), receive });
        }
        for Request { name, data, function: emit, .. } in outputs {
            let variable = plan.library.description.variable(&name)?;
            variable.check_type(data)?;
            let (batch, range) =
                join_batch(&mut bindings.outputs, data, variable.reference, plan.len(variable)?);
            bindings.senders.push(Sender { batch, range, emit });
        }
        complete.map(|()| bindings)
    }
}

/// Gives the batch of the variable, and its place there.
fn join_batch(
    batches: &mut Vec<Batch>,
    data: DataType,
    reference: u32,
    len: usize,
) -> (usize, Range<usize>) {
    let index =
        batches.iter().position(|batch| batch.values.kind() == data.kind).unwrap_or_else(|| {
            batches.push(Batch { references: Vec::new(), values: Values::new(data.kind, 0) });
            batches.len() - 1
        });
    let Batch { references, values } = &mut batches[index];
    let range = values.len()..values.len() + len;
    references.push(reference);
    values.resize(range.end);
    (index, range)
}

/// A port without a variable would lose its messages, or never send, without a word.
fn check_complete<F>(direction: &str, ports: &[PortInfo], requests: &[Request<F>]) -> Result<()> {
    let bound = requests.iter().map(|request| request.port).collect::<HashSet<_>>().len();
    if bound >= ports.len() {
        return Ok(());
    }
    let names: Vec<_> = ports.iter().map(|port| format!("`{}`", port.name())).collect();
    Err(error!(
        "every port needs a variable, but `.{direction}(..)` binds {bound} of the {direction}s {}",
        names.join(", ")
    ))
}
