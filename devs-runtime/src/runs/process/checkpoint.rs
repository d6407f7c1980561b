//! A snapshot of all processes, with the messages in flight.

use std::fmt::{self, Debug};
use std::format;
use std::path::Path;
use std::prelude::rust_2024::*;

use serde::de::{DeserializeOwned, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::error::{ProcessCause, ProcessError, guard};
use super::layout::Layout;
use super::node::{Node, Root};
use super::stamp::Key;
use super::wire::Entries;
use super::{Federation, Portable, Process, Processes};
use crate::io::file::packed;
use crate::{FileError, Model, SerdePorts, Simulation, SimulationBuilder, Time};

const FORMAT: &str = "devs-processes";

/// The state of a whole [`Federation`]: a snapshot of each process, the messages in flight, and
/// those that outlets hold. It resumes on any number of threads or ranks.
#[derive(Clone)]
pub struct Checkpoint(Document);

/// The names and the order of the fields are part of the format.
#[derive(Clone, Serialize, Deserialize)]
struct Document {
    format: String,
    reached: Key,
    foremost: Key,
    processes: Vec<Part>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Part {
    name: String,
    stopped: Key,
    snapshot: Bytes,
    /// The links whose messages it keeps.
    links: Vec<Kept>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Kept {
    link: String,
    /// The key of the time.
    delay: u64,
    messages: Bytes,
}

/// MessagePack of a type that only the process knows.
#[derive(Clone)]
struct Bytes(Vec<u8>);

impl Serialize for Bytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&self.0)
    }
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_bytes(Self(Vec::new()))
    }
}

impl Visitor<'_> for Bytes {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("bytes")
    }

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Self, E> {
        Ok(Self(bytes.into()))
    }
}

impl Checkpoint {
    /// Writes it as one binary file, which is replaced atomically. On ranks, one rank does this.
    ///
    /// # Errors
    ///
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), FileError> {
        packed::save(&self.0, path.as_ref())
    }

    /// Reads a file that [`save`](Self::save) wrote, in this release or an earlier one.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is cut short or damaged, or has a newer format version.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, FileError> {
        packed::load(path.as_ref(), FORMAT, "this is not a checkpoint of processes").map(Self)
    }
}

impl Debug for Checkpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.0.processes.iter().map(|part| &part.name).collect();
        f.debug_struct("Checkpoint").field("processes", &names).finish_non_exhaustive()
    }
}

type Load<M> = fn(&Simulation<M>, &[u8]) -> Result<Simulation<M>, ProcessCause>;

/// How the simulation of one process is saved.
pub(super) struct Saver<M: Model> {
    pub(super) save: fn(&Simulation<M>) -> Result<Vec<u8>, ProcessCause>,
    /// Makes another, with the same options.
    pub(super) load: Load<M>,
}

impl<M: Model> Saver<M> {
    pub(super) fn of(root: &Root<M>) -> Result<Self, ProcessCause> {
        let refusal = || ProcessCause::Invalid("it has no saved form; use `add_saveable`".into());
        root.saver.as_ref().map(|saver| Self { ..*saver }).ok_or_else(refusal)
    }
}

impl<T: Time> Processes<T, Portable> {
    /// No processes yet. Their messages must be `Serialize + DeserializeOwned`, and they can then
    /// run on threads or on MPI ranks.
    pub fn portable() -> Self {
        Self::default()
    }

    /// As [`add`](Self::add), for a process that can be in a [`Checkpoint`].
    ///
    /// # Errors
    ///
    /// As [`add`](Self::add).
    pub fn add_saveable<M>(
        &mut self,
        name: impl Into<String>,
        build: impl FnOnce() -> SimulationBuilder<M> + Send + 'static,
    ) -> Result<Process<M>, ProcessError>
    where
        M: Model<Time = T, Input: SerdePorts + Send> + Serialize + DeserializeOwned + 'static,
        Simulation<M>: Send,
    {
        let equip = |root| {
            let saver = Saver::<M> {
                save: |simulation| simulation.packed().map_err(ProcessCause::Encoding),
                load: |simulation, bytes| {
                    let snapshot =
                        Simulation::<M>::unpack(bytes).map_err(ProcessCause::Encoding)?;
                    simulation.sibling(snapshot).map_err(ProcessCause::Model)
                },
            };
            Root { saver: Some(saver), ..root }
        };
        self.enrol(name.into(), Root::recipe(build, equip))
    }
}

impl<T: Time> Federation<T, Portable> {
    /// Copies the whole state, and gives it to every rank.
    ///
    /// # Errors
    ///
    /// If a process has failed, was not added as saveable, or has a state or a message that would
    /// not be restored as it is.
    pub fn checkpoint(&mut self) -> Result<Checkpoint, ProcessError> {
        self.check_alive()?;
        let Self { layout, nodes, place, reached, foremost, .. } = self;
        let parts = nodes.iter_mut().map(|node| {
            let part =
                guard(|| save(layout, node)).map_err(|cause| layout.blame(node.index, cause));
            Ok((Key::FIRST, 0, part?))
        });
        let parts = place.pool::<Part, Portable>(format_args!("checkpoint"), parts.collect())?;
        let processes = parts.into_iter().map(|entry| entry.2).collect();
        let (format, reached, foremost) = (FORMAT.into(), *reached, *foremost);
        Ok(Checkpoint(Document { format, reached, foremost, processes }))
    }

    /// Goes back, or on, to a checkpoint of the same processes and links. Each process keeps its
    /// options. This also ends any error.
    ///
    /// # Errors
    ///
    /// If a process, a link or a delay differs, or a state does not fit. All then stays as it was.
    pub fn restore(&mut self, Checkpoint(saved): &Checkpoint) -> Result<(), ProcessError> {
        let Self { layout, nodes, place, .. } = self;
        let restored = nodes.iter().map(|node| {
            let restored = guard(|| load(layout, node, &saved.processes));
            restored.map_err(|cause| layout.blame(node.index, cause))
        });
        let restored: Result<Vec<_>, _> = restored.collect();
        let verdict = restored.as_ref().map(|_| Entries::new()).map_err(Clone::clone);
        let call = format_args!("restore the checkpoint of {:?}", saved.reached);
        place.pool::<(), Portable>(call, verdict)?;
        (self.nodes, self.error) = (restored?, None);
        (self.reached, self.foremost) = (saved.reached, saved.foremost);
        Ok(())
    }
}

fn kept_links<T: Time>(layout: &Layout<T>, process: usize) -> impl Iterator<Item = usize> {
    let member = &layout.members[process];
    let outlets = member.outbound.iter().filter(|&&link| layout.links[link].to.is_none());
    member.inbound.iter().chain(outlets).copied()
}

fn save<T: Time>(layout: &Layout<T>, node: &mut Node<T>) -> Result<Part, ProcessCause> {
    if let Some((_, cause)) = &node.failure {
        return Err(cause.clone());
    }
    let snapshot = Bytes(node.engine.save()?);
    let links = kept_links(layout, node.index).map(|number| {
        let link = layout.describe(&layout.links[number]);
        let encoded = node.mail.kept(number, |line| line.save());
        let bytes =
            encoded.map_err(|problem| ProcessCause::Encoding(format!("on `{link}`: {problem}")))?;
        Ok(Kept { link, delay: layout.links[number].delay.key(), messages: Bytes(bytes) })
    });
    let (links, name) = (links.collect::<Result<_, _>>()?, layout.members[node.index].name.clone());
    Ok(Part { name, stopped: node.stopped, snapshot, links })
}

fn load<T: Time>(
    layout: &Layout<T>,
    old: &Node<T>,
    parts: &[Part],
) -> Result<Node<T>, ProcessCause> {
    let misfit = |what: String| Err(ProcessCause::Invalid(format!("the checkpoint has {what}")));
    if parts.len() != layout.members.len() {
        return misfit(format!("{} processes, not {}", parts.len(), layout.members.len()));
    }
    let (part, links) = (&parts[old.index], kept_links(layout, old.index).collect::<Vec<_>>());
    if part.name != layout.members[old.index].name {
        return misfit(format!("`{}` in its place", part.name));
    }
    if part.links.len() != links.len() {
        return misfit(format!(
            "{} links and outlets for it, not {}",
            part.links.len(),
            links.len()
        ));
    }
    let mut node = Node::new(layout, old.index, old.engine.restored(&part.snapshot.0)?);
    node.stopped = part.stopped;
    for (number, kept) in links.into_iter().zip(&part.links) {
        let (link, delay) = (layout.describe(&layout.links[number]), layout.links[number].delay);
        if kept.link != link {
            return misfit(format!("`{}` in place of `{link}`", kept.link));
        }
        if kept.delay != delay.key() {
            return misfit(format!(
                "the delay {} on `{link}`, not {delay}",
                T::with_key(kept.delay)
            ));
        }
        let decoded = node.mail.kept(number, |line| line.decode(&kept.messages.0));
        decoded.map_err(|problem| ProcessCause::Encoding(format!("on `{link}`: {problem}")))?;
    }
    Ok(node)
}
